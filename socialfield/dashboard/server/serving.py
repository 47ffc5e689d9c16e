"""Put the dashboard on a port, with Waitress."""

import ctypes
import errno
import gc
import logging
import os
import platform
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from waitress.channel import HTTPChannel
from waitress.server import TcpWSGIServer

from socialfield.dashboard.server.addresses import Reach, http_address
from socialfield.errors import SocialFieldError

STALL_SECONDS = 60.0  # for a transfer under way; an idle connection gets five
UNSENT_BYTES = 64_000_000  # of all replies that wait for their readers
_SELECTABLE = 1024
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # from malloc.h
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
    _tune_allocator()
    usual = gc.get_threshold()
    gc.set_threshold(200_000)  # imports leave little garbage
    yield
    gc.freeze()  # or each full collection would walk all the libraries, and stall the class
    gc.set_threshold(*usual)


def _tune_allocator() -> None:
    """Keep a busy server's memory flat, with glibc. Call this before any thread starts.

    By default each thread keeps an arena of freed memory, and the arrays of every run are mapped
    and faulted in afresh. With a hundred threads the first costs memory and the second time.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_ARENA_MAX, 1)
        mallopt(_MMAP_THRESHOLD, 16 * 2**20)
        mallopt(_TRIM_THRESHOLD, 32 * 2**20)


class _Connection(HTTPChannel):
    held = 0  # bytes buffered since the reader last caught up; Waitress frees none before then

    def write_soon(self, data: Any) -> int:
        if not self.total_outbufs_len:
            self.held = 0
        if isinstance(data, bytes):  # and not a file, which is read as it is sent
            self.held += len(data)
        written = super().write_soon(data)
        if self.total_outbufs_len:
            self.server.next_channel_cleanup = 0  # check the total now
        return written

    def drop(self) -> None:
        """Close now. `will_close` would wait until the reader reads again."""
        self.handle_close()
        # `bool()` is False: the `select` that is being prepared must skip this closed socket.
        vars(self).update(readable=bool, writable=bool)


class Server(TcpWSGIServer):
    """Waitress, with patience for slow readers and a bound on the memory that they hold."""

    channel_class = _Connection
    active_channels: Any
    _map: Any

    def maintenance(self, now: float) -> None:
        """Close idle connections soon, and stalled ones late or when their memory is needed."""
        held = 0
        for connection in sorted(
            self.active_channels.values(), key=lambda each: -each.last_activity
        ):
            silence = now - connection.last_activity
            if connection.total_outbufs_len:
                # The reply that moved last is kept, even if it alone passes the bound.
                is_too_much = held and connection.held and held + connection.held > UNSENT_BYTES
                if is_too_much or silence > STALL_SECONDS:
                    connection.drop()
                else:
                    held += connection.held
            elif not connection.requests:
                is_uploading = connection.request and connection.request.headers_finished
                if silence > (STALL_SECONDS if is_uploading else self.adj.channel_timeout):
                    connection.will_close = True

    def run(self) -> None:
        """Serve until Ctrl-C. Requests under way are dropped, and pages ask again."""
        with suppress(KeyboardInterrupt):
            self.asyncore.loop(self.adj.asyncore_loop_timeout, map=self._map)


def dashboard_server(
    listener: socket.socket,
    prefix: str = "/",
    reach: Reach | None = None,
    lessons: str | None = None,
) -> Server:
    """The app on a listener, ready to `run`."""
    from socialfield.dashboard.asset_files import PLOTLY_SCRIPT
    from socialfield.dashboard.server.middleware import gzipped

    # On another core while the app loads, so that the first visitor need not wait for it.
    threading.Thread(target=gzipped, args=(PLOTLY_SCRIPT.read_bytes(),), daemon=True).start()
    from socialfield.dashboard.factory import create_app
    from socialfield.dashboard.server.admission import (
        DUPLICATES_WAITING,
        RUNS_AT_ONCE,
        RUNS_WAITING,
    )

    # A short queue is normal when a whole class opens the page at once.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    return Server(
        create_app(prefix, reach, lessons).server,
        _sock=listener,
        sockinfo=(listener.family, listener.type, listener.proto, listener.getsockname()),
        bind_socket=False,
        sockets=[listener],
        # More than the runs that the app admits or queues, so that pages load while it is full.
        threads=RUNS_AT_ONCE + RUNS_WAITING + DUPLICATES_WAITING + 16,
        # Each browser keeps several idle connections open, which count against the limit.
        connection_limit=_most_connections(),
        channel_timeout=5,
        cleanup_interval=2,
        channel_request_lookahead=1,  # so that long work can tell when its client has gone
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
