"""Firefox and WebKit, as Linux distributions build them. Playwright drives only its own builds.

`python -m tests.browser.other_browsers` installs them, if it can.
"""

import http.client
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from tests.redis_server import free_port
from tests.system_packages import install, ways_to_install

PATIENCE = 60  # seconds
_PACKAGES = ("firefox-esr", "webkit2gtk-driver", "xvfb", "xauth", "dbus-x11")


def until(look):
    """The first true value of `look`. A program that is still starting refuses connections."""
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        with suppress(ConnectionRefusedError):
            if found := look():
                return found
        time.sleep(0.1)
    raise AssertionError("The browser never got there.")


@contextmanager
def _started(command, home, **settings):
    """In a group of its own, so that all its helpers end with it."""
    environment = os.environ | {"HOME": str(home), "TMPDIR": str(home)} | settings
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=environment, start_new_session=True, **quiet) as process:
        try:
            yield
        finally:
            os.killpg(process.pid, signal.SIGTERM)


def _firefox_program():
    return shutil.which("firefox-esr") or shutil.which("firefox")


@contextmanager
def firefox(home):
    """A function that sends it WebDriver's commands, over its own protocol, Marionette."""
    port = free_port()
    (home / "user.js").write_text(f'user_pref("marionette.port", {port});')
    command = [_firefox_program(), "--headless", "--marionette", "--profile", home]
    with (
        _started(command, home),
        until(lambda: socket.create_connection(("127.0.0.1", port), PATIENCE)) as line,
        line.makefile("rb") as replies,
    ):

        def receive():
            return json.loads(replies.read(int(b"".join(iter(lambda: replies.read(1), b":")))))

        def send(name, **parameters):
            message = json.dumps([0, 1, f"WebDriver:{name}", parameters])
            line.sendall(f"{len(message)}:{message}".encode())
            _, _, error, result = receive()
            assert not error, error
            return result.get("value") if result else None

        receive()  # the greeting
        send("NewSession")
        yield send


_ROUTES = {
    "Navigate": "url",
    "ExecuteScript": "execute/sync",
    "PerformActions": "actions",
    "SetWindowRect": "window/rect",
}


def _mini_browser():
    return next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"), None)


@contextmanager
def webkit(home):
    """The same function for WebKitGTK, which needs a screen."""
    port = free_port()

    def post(route, body):
        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as line:
            line.request("POST", route, json.dumps(body))
            reply = line.getresponse()
            value = json.load(reply)["value"]
            assert reply.status == 200, value
            return value

    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1400x900x24"]
    command = [*screen, "dbus-run-session", "WebKitWebDriver", f"--port={port}"]
    browser = {"binary": str(_mini_browser()), "args": ["--automation"]}
    wanted = {"capabilities": {"alwaysMatch": {"webkitgtk:browserOptions": browser}}}
    with _started(command, home, WEBKIT_DISABLE_COMPOSITING_MODE="1"):
        session = until(lambda: post("/session", wanted))["sessionId"]
        yield lambda name, **parameters: post(f"/session/{session}/{_ROUTES[name]}", parameters)


def missing():
    """The names of the browsers that cannot be started here."""
    has_webkit = all(
        map(shutil.which, ("WebKitWebDriver", "xvfb-run", "xauth", "dbus-run-session"))
    )
    found = {"firefox": _firefox_program(), "webkit": has_webkit and _mini_browser()}
    return [name for name, it in found.items() if not it or sys.platform != "linux"]


if __name__ == "__main__":
    if missing() and shutil.which("apt-get"):
        *first, last = next(ways_to_install(_PACKAGES[0], {}))
        for command in (*first, [*last, *_PACKAGES[1:]]):
            install(command)
    if missing():
        print(f"There is no {' or '.join(missing())}, so its tests are skipped.", file=sys.stderr)
