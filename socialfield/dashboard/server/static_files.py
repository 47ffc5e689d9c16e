"""Old name of `server.middleware`."""

from socialfield.dashboard.server.middleware import digest_of, serve_compressed

__all__ = ["digest_of", "serve_compressed"]
