"""A real server on loopback, whose loop and clock the tests turn by hand."""

import random
import socket
import time
from contextlib import ExitStack, suppress
from types import SimpleNamespace

import pytest
from flask import Flask

from socialfield.dashboard.server import serving
from socialfield.dashboard.server.middleware import serve_compressed

SIZE = 1_000_000


@pytest.fixture
def server(monkeypatch):
    app, content = Flask("test"), random.Random(0).randbytes(SIZE)
    app.add_url_rule("/<path:path>", view_func=lambda path: content)
    serve_compressed(app)
    monkeypatch.setattr(
        "socialfield.dashboard.factory.create_app", lambda *_: SimpleNamespace(server=app)
    )
    with serving.listen("127.0.0.1", 0) as listener:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 32_000)
        server = serving.dashboard_server(listener)
        yield server
        server.task_dispatcher.shutdown()
        server.asyncore.close_all(server._map)


def turn(server):
    server.asyncore.loop(0.001, map=server._map, count=1)


@pytest.fixture
def stalled(server):
    """Ask for a path, and read nothing yet."""
    with ExitStack() as readers:

        def stalled(path):
            reader = readers.enter_context(socket.create_connection(server.getsockname()))
            headers = "Accept-Encoding: gzip\r\nConnection: close"
            reader.sendall(f"GET {path} HTTP/1.1\r\n{headers}\r\n\r\n".encode())
            reader.setblocking(False)
            for _ in range(60_000):
                turn(server)
                with suppress(BlockingIOError):
                    reader.recv(1, socket.MSG_PEEK)
                    if not any(each.requests for each in server.active_channels.values()):
                        return reader
            pytest.fail("No reply came.")

        yield stalled


def gets_it_all(server, reader):
    count = 0
    while True:
        turn(server)
        with suppress(BlockingIOError):
            if not (piece := reader.recv(SIZE)):
                return count > SIZE
            count += len(piece)


@pytest.mark.parametrize(("seconds", "finishes"), [(9, True), (50, True), (70, False)])
def test_a_download_may_stall_for_a_minute(server, stalled, seconds, finishes):
    reader = stalled("/large")
    server.maintenance(time.time() + seconds)
    assert gets_it_all(server, reader) == finishes


def test_an_idle_connection_is_closed_soon(server):
    with socket.create_connection(server.getsockname(), timeout=60) as idle:
        turn(server)
        server.maintenance(time.time() + 9)
        turn(server)
        assert idle.recv(1) == b""


@pytest.mark.parametrize(("path", "kept"), [("/large", 3), ("/assets/large", 6)])
def test_readers_go_as_soon_as_their_copies_pass_the_bound(
    server, stalled, monkeypatch, path, kept
):
    monkeypatch.setattr(serving, "UNSENT_BYTES", 3.5 * SIZE)
    readers = [stalled(path) for _ in range(6)]
    assert sum(gets_it_all(server, reader) for reader in readers) == kept


def test_the_longest_stalled_go_first(server, stalled, monkeypatch):
    readers, now = [stalled("/large") for _ in range(6)], time.time()
    # Set by hand, since the system takes a few more bytes from a connection when it likes.
    for connection, silence in zip(
        server.active_channels.values(), (1, 6, 5, 2, 4, 3), strict=True
    ):
        connection.last_activity = now - silence
    monkeypatch.setattr(serving, "UNSENT_BYTES", 3.5 * SIZE)
    server.maintenance(now)
    finished = [gets_it_all(server, reader) for reader in readers]
    assert finished == [True, False, False, True, False, True]
