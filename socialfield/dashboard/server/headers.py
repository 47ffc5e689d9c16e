"""Old name of `server.middleware`."""

from socialfield.dashboard.server.middleware import add_security_headers

__all__ = ["add_security_headers"]
