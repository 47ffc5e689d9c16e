import sys

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import LAUNCH_ARGUMENTS, find_or_install
from tests.browser.lab import Lab
from tests.served import served

PATIENCE_MS = 30_000


@pytest.fixture(scope="session")
def origin():
    with served(sys.executable, "-m", "socialfield", "serve") as server:
        yield f"http://127.0.0.1:{server.port}"


@pytest.fixture(scope="package")
def browser():
    expect.set_options(timeout=PATIENCE_MS)
    executable = find_or_install()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=LAUNCH_ARGUMENTS)


@pytest.fixture
def visit(browser, origin):
    """Open a path. Every test also fails on a script error or a request to another host."""
    contexts, faults = [], []

    def visit(path="/", **options):
        contexts.append(
            browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        )
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: is_fault(line) and faults.append(line.text))
        local = (origin, "blob:", "data:")
        page.on("request", lambda sent: sent.url.startswith(local) or faults.append(sent.url))
        page.goto(origin + path)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not faults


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
