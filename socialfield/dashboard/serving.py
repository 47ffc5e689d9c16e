"""Put the dashboard on a port, with Waitress."""

import errno
import gc
import logging
import os
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from waitress.server import BaseWSGIServer, MultiSocketServer, create_server

from socialfield.dashboard.server.allocator import tune_allocator
from socialfield.dashboard.server.reach import Reach, http_address
from socialfield.errors import SocialFieldError

_SELECTABLE = 1024
_HOSTS = "Use 127.0.0.1 for this computer alone, or 0.0.0.0 to let others in."


class ServingError(SocialFieldError):
    """The host or port cannot be used. The message says what to choose."""


def listen(host: str, port: int) -> socket.socket:
    """Claim the port. This is quick, so a fault shows before the engine is loaded."""
    if not 0 <= port <= 65535:
        raise ServingError(f"The port must be a whole number from 0 to 65535, not {port}.")
    if not (name := host.strip("[] ")):  # some systems would take it for every interface
        raise ServingError(f"The host is empty. {_HOSTS}")
    try:
        found = socket.getaddrinfo(name, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise ServingError(f"The host {host!r} is not a known name or address. {_HOSTS}") from None
    # IPv4 first: a name such as localhost often has an IPv6 address that is switched off.
    family, _, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    try:
        return socket.create_server(address, family=family)
    except OSError as error:
        raise ServingError(_refusal(error, host, port)) from None


def _refusal(error: OSError, host: str, port: int) -> str:
    other_port = "Choose another with: socialfield serve --port NUMBER (0 takes any free port)."
    match error.errno:
        case errno.EADDRINUSE:
            return f"Port {port} is already in use, perhaps by another dashboard. {other_port}"
        case errno.EACCES:
            return f"Port {port} is reserved on this computer. {other_port}"
        case errno.EADDRNOTAVAIL:
            return f"The host {host!r} is not an address of this computer. {_HOSTS}"
    return f"Cannot listen on {host!r}, port {port}: {os.strerror(error.errno or 0)}."


def address_of(listener: socket.socket) -> str:
    """The address at which a browser on this computer finds the listener."""
    host, port = listener.getsockname()[:2]
    return http_address({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port)


@contextmanager
def starting_up() -> Iterator[None]:
    """Set the process up for serving, around the loading of the engine and the app."""
    tune_allocator()
    usual = gc.get_threshold()
    gc.set_threshold(200_000)  # imports leave little garbage
    yield
    gc.freeze()  # or each full collection would walk all the libraries, and stall the class
    gc.set_threshold(*usual)


def dashboard_server(
    listener: socket.socket,
    prefix: str = "/",
    reach: Reach | None = None,
    lessons: str | None = None,
) -> BaseWSGIServer | MultiSocketServer:
    """A server whose `run` returns at Ctrl-C."""
    from socialfield.dashboard.asset_files import PLOTLY_SCRIPT
    from socialfield.dashboard.server.static_files import gzipped

    # On another core while the app loads, so that the first visitor need not wait for it.
    threading.Thread(target=gzipped, args=(PLOTLY_SCRIPT.read_bytes(),), daemon=True).start()
    from socialfield.dashboard.factory import create_app
    from socialfield.dashboard.server.admission import RUNS_AT_ONCE, RUNS_WAITING

    # A short queue is normal when a whole class opens the page at once.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    return create_server(
        create_app(prefix, reach, lessons).server,
        sockets=[listener],
        # More than the runs that the app admits or queues, so that pages load while it is full.
        threads=RUNS_AT_ONCE + RUNS_WAITING + 16,
        # Each browser keeps several idle connections open, which count against the limit.
        connection_limit=_most_connections(),
        channel_timeout=5,
        cleanup_interval=2,
        # Well above the app's own limit, whose refusal explains itself in JSON.
        max_request_body_size=32_000_000,
        # Nothing trusts these headers, but they tell Share that a visitor came through a proxy.
        clear_untrusted_proxy_headers=False,
        # Past these, Waitress would spool an upload, or the answer to it, to a file.
        inbuf_overflow=sys.maxsize,
        outbuf_overflow=sys.maxsize,
    )


def _most_connections() -> int:
    """As many as `select` and the limit on open files allow, less some for files and pipes."""
    if sys.platform == "win32":
        return 400
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < _SELECTABLE:  # macOS starts with 256
        soft = min(_SELECTABLE, hard) if hard >= 0 else _SELECTABLE
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))
    return int(0.8 * (min(soft, _SELECTABLE) if soft >= 0 else _SELECTABLE))
