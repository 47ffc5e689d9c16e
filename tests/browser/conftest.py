import sys
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import LAUNCH_ARGUMENTS, find_or_install
from tests.browser.devices import LAPTOP
from tests.browser.lab import Lab
from tests.served import served

PATIENCE_MS = 30_000


@pytest.fixture(scope="session")
def origin():
    """Under a prefix, so that every test also fails on a request that leaves it out."""
    with served(sys.executable, "-m", "socialfield", "serve", "--prefix", "course") as server:
        yield f"http://127.0.0.1:{server.port}/course"


@pytest.fixture(scope="session")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    executable = find_or_install()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=LAUNCH_ARGUMENTS)


@pytest.fixture(scope="session")
def tabs():
    """One for each kind of device. A used tab loads the scripts several times faster."""
    return {}


@pytest.fixture
def faults():
    return []


@pytest.fixture
def visit(browser, tabs, origin, faults):
    """Open a path. Every test also fails on a script error or a request to another host."""
    local = (origin, "blob:", "data:", "about:")
    listeners = {
        "pageerror": lambda error: faults.append(error.stack),
        "console": lambda line: is_fault(line) and faults.append(line.text),
        "request": lambda sent: sent.url.startswith(local) or faults.append(sent.url),
    }
    with ExitStack() as afterwards:

        def visit(
            path="/", viewport=LAPTOP, reduced_motion="no-preference", permissions=(), **device
        ):
            if repr(device) not in tabs:
                tabs[repr(device)] = browser.new_page(**device)
            page = tabs[repr(device)]
            afterwards.callback(wipe, page)
            page.set_default_timeout(PATIENCE_MS)
            page.set_viewport_size(viewport)
            page.emulate_media(reduced_motion=reduced_motion)
            if permissions:
                page.context.grant_permissions(permissions)
            for event, listener in listeners.items():
                page.on(event, listener)
                afterwards.callback(page.remove_listener, event, listener)
            page.goto(origin + path)
            return page

        yield visit
    assert not faults


def wipe(page):
    """Leave nothing of one test for the next."""
    page.unroute_all(behavior="ignoreErrors")
    page.context.set_offline(False)
    page.context.clear_permissions()
    page.goto("about:blank")
    page.mouse.move(0, 0)
    page.mouse.up()
    page.context.new_cdp_session(page).send("Page.resetNavigationHistory")


def is_fault(line):
    return line.type == "error" and not line.text.startswith("Failed to load resource")


@pytest.fixture
def open_lab(visit):
    """Open the Lab. It stands still unless asked to play, as for users who want less motion."""

    def open_lab(path="/", playing=False, **options):
        page = visit(path, reduced_motion="no-preference" if playing else "reduce", **options)
        page.wait_for_selector(".summary strong")
        return Lab(page)

    return open_lab


@pytest.fixture
def lab(open_lab):
    return open_lab()
