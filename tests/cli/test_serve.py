import errno
import os
import queue
import runpy
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from unittest.mock import MagicMock

import pytest

import socialfield
from socialfield.dashboard.server import serving
from tests.networks import LAPTOP
from tests.served import served

ROOT = Path(__file__).parents[2]


def listener_at(host, port):
    listener = MagicMock()
    listener.__enter__.return_value = listener
    listener.getsockname.return_value = (host, port)
    return listener


@pytest.fixture
def opened(monkeypatch):
    """The addresses given to the browser, by a command whose socket and server are stand-ins."""
    addresses = queue.Queue()
    monkeypatch.setattr(serving, "listen", listener_at)
    monkeypatch.setattr(serving, "dashboard_server", MagicMock())
    monkeypatch.setattr("socialfield.cli.serve._end_process", lambda: None)
    monkeypatch.setattr("ifaddr.get_adapters", lambda: LAPTOP)
    monkeypatch.setattr("webbrowser.open", addresses.put)
    return addresses


@pytest.mark.parametrize(
    ("line", "address", "is_shared"),
    [
        ("", "http://127.0.0.1:8050/", False),
        ("serve", "http://127.0.0.1:8050/", False),
        ("serve --host ::1 --port 8123", "http://[::1]:8123/", False),
        ("serve --host 0.0.0.0", "http://127.0.0.1:8050/", True),
    ],
)
def test_the_address_is_printed_and_opened(command, opened, line, address, is_shared):
    outcome = command(line)
    assert outcome.status == 0
    assert address in outcome.out
    assert ("Other computers" in outcome.out) == is_shared
    assert opened.get(timeout=60) == address


@pytest.mark.usefixtures("opened")
def test_the_address_for_the_class_is_printed(command):
    lines = command("serve --host 0.0.0.0 --prefix course").out.splitlines()
    assert lines[1] == "Other computers reach it at http://192.168.1.20:8050/course/ (Wi-Fi)"
    public = command("serve --host 0.0.0.0 --prefix course --public-url https://example.org").out
    assert public.splitlines()[1:] == ["Other computers reach it at https://example.org/course/"]


@pytest.mark.usefixtures("_no_work")
@pytest.mark.parametrize("url", ["example.org", "ftp://a", "http://a:x", "http://a/?b", "http://"])
def test_a_public_address_that_no_phone_could_open_is_refused(command, url):
    assert command(f"serve --public-url {url}").is_refusal_with("The public address must be like")


@pytest.mark.usefixtures("opened")
def test_no_browser_opens_none(command, monkeypatch):
    monkeypatch.setattr("socialfield.cli.serve.threading", threading := MagicMock())
    assert command("serve --no-browser").status == 0
    threading.Thread.assert_not_called()


@pytest.mark.usefixtures("_no_work")
def test_a_taken_port_is_refused_before_any_work(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert command(f"serve --port {port}").is_refusal_with(f"Port {port} is already in use")


@pytest.mark.usefixtures("_no_work")
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--port 70000", "from 0 to 65535, not 70000"),
        ("--port -1", "from 0 to 65535, not -1"),
        ("--host '' --port 0", "The host is empty"),
        ("--host a..b --port 0", "The host 'a..b' is not a known name or address"),
    ],
)
def test_an_impossible_address_is_refused_before_any_work(command, options, words):
    assert command(f"serve {options}").is_refusal_with(words)


@pytest.mark.usefixtures("_no_work")
@pytest.mark.parametrize(
    ("function", "error", "words"),
    [
        ("getaddrinfo", socket.gaierror(), "not a known name or address"),
        ("create_server", OSError(errno.EADDRNOTAVAIL, ""), "not an address of this computer"),
        ("create_server", OSError(errno.EACCES, ""), "is reserved"),
        ("create_server", OSError(errno.EAFNOSUPPORT, ""), "Cannot listen on '127.0.0.1'"),
    ],
)
def test_the_systems_refusals_are_explained(command, monkeypatch, function, error, words):
    monkeypatch.setattr(socket, function, MagicMock(side_effect=error))
    assert command("serve --port 0").is_refusal_with(words)


@pytest.mark.parametrize(
    ("arguments", "stop"),
    [(["-m", "socialfield", "serve"], signal.SIGINT), (["app.py"], signal.SIGTERM)],
)
def test_a_real_server_answers_and_stops_cleanly(arguments, stop):
    scenario = socialfield.load("compromise").model_dump_json()
    with served(sys.executable, *arguments, cwd=ROOT) as server:
        assert server.request("/health")[::2] == (200, b"OK")
        assert server.request("/api/run", scenario)[0] == 200
        assert server.request("/api/run", " " * 2_000_000)[:2] == (413, "application/json")
        server.process.send_signal(stop)
        assert server.process.communicate(timeout=60)[0] == ""
        assert server.process.returncode == 0


def test_a_server_under_load_stops_cleanly():
    slow = socialfield.load("plane-compromise").with_values(equation="fokker-planck")
    with served(sys.executable, "app.py", cwd=ROOT) as server, ThreadPoolExecutor(6) as visitors:
        bodies = (slow.with_values(duration=100 + k).model_dump_json() for k in range(30))
        asked = [visitors.submit(server.request, "/api/run", body) for body in bodies]
        assert next(as_completed(asked)).result()[0] == 200
        server.process.terminate()
        assert server.process.communicate(timeout=60)[0] == ""
    assert server.process.returncode == 0


def test_ctrl_c_ends_a_first_start_while_it_compiles(tmp_path):
    arguments = [
        sys.executable,
        "-m",
        "socialfield",
        "run",
        "compromise",
        "--out",
        tmp_path / "r.npz",
    ]
    empty_cache = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(arguments, cwd=ROOT, env=empty_cache, **pipes) as process:
        notice = process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[0] == ""
    assert notice.startswith("Compiling")
    assert process.returncode == 130


def test_app_py_gives_other_wsgi_servers_the_dashboard():
    server = runpy.run_path(str(ROOT / "app.py"))["server"]
    assert server.test_client().get("/health").text == "OK"


def test_a_folder_of_lessons_is_checked_and_passed_on(command, opened, tmp_path):
    assert command("serve --lessons course").is_refusal_with("folder of lessons 'course'")
    (tmp_path / "course").mkdir()
    assert command("serve --lessons course").status == 0
    assert serving.dashboard_server.call_args.args[-1] == "course"
