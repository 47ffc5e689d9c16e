"""A fresh dashboard and a headless browser, for the benchmarks that need both."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page, sync_playwright

from tests.browser.chromium import LAUNCH_ARGUMENTS, find_or_install


@contextmanager
def dashboard(**settings: str) -> Iterator[str]:
    """Run `socialfield serve` on a free port, with these variables, and yield its address."""
    command = [sys.executable, "-m", "socialfield", "serve", "--port", "0", "--no-browser"]
    environment = os.environ | {"PYTHONUNBUFFERED": "1"} | settings
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as server:
        try:
            addresses = (re.search(r"http://\S+", line) for line in server.stdout or ())
            yield next(filter(None, addresses))[0]
        finally:
            server.terminate()


@contextmanager
def browser_page() -> Iterator[Page]:
    """An empty page of 1366 x 768."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_or_install(), args=LAUNCH_ARGUMENTS
        )
        yield browser.new_page(viewport={"width": 1366, "height": 768})
