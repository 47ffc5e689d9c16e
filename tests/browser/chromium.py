"""Find a Chromium or Chrome for the browser tests, or install one.

`python -m tests.browser.chromium` prints its path.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from tests.system_packages import install, ways_to_install

SETTING = "SOCIALFIELD_CHROMIUM"
LAUNCH_ARGUMENTS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]

_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_MACOS_APPS = ("Google Chrome", "Chromium")
_WINDOWS_ROOTS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")
_OTHER_NAMES: dict[str, str | None] = {"brew": "google-chrome", "winget": "Google.Chrome"}
_PRINT_PLAYWRIGHTS_PATH = """
from playwright.sync_api import sync_playwright
with sync_playwright() as playwright:
    print(playwright.chromium.executable_path)
"""


class NoBrowserError(RuntimeError):
    """The browser tests cannot run."""


@cache
def find_or_install() -> str:
    """The path of a browser that starts."""
    if chosen := os.environ.get(SETTING):
        path = shutil.which(chosen)
        if path is None or not _starts(path):
            raise NoBrowserError(f"{SETTING} is {chosen!r}, which is not a browser that starts.")
        return path
    if path := _find():
        return path
    for commands in _ways_to_install():
        for command in commands:
            install(command)
        if path := _find():
            return path
    raise NoBrowserError(
        "The browser tests need Chromium or Chrome. None was found, and none could be installed. "
        f"Install one, or set {SETTING} to its path."
    )


def _find() -> str | None:
    return next((path for path in _candidates() if path and _starts(path)), None)


def _candidates() -> Iterator[str | None]:
    yield from map(shutil.which, _COMMANDS)
    for app in _MACOS_APPS:
        for folder in (Path("/Applications"), Path.home() / "Applications"):
            yield str(folder / f"{app}.app/Contents/MacOS/{app}")
    for root in filter(None, map(os.environ.get, _WINDOWS_ROOTS)):
        for maker in ("Google/Chrome", "Chromium"):
            yield str(Path(root, maker, "Application/chrome.exe"))
    # In its own process, since the caller may have Playwright running already.
    yield _output_of([sys.executable, "-c", _PRINT_PLAYWRIGHTS_PATH])


def _starts(path: str) -> bool:
    """A file is not enough: it may lack libraries, or be Ubuntu's stand-in for the snap."""
    if not Path(path).is_file():
        return False
    # On Windows, --version opens a window.
    return sys.platform == "win32" or "chrom" in _output_of([path, "--version"]).lower()


def _output_of(command: list[str]) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    except (OSError, subprocess.SubprocessError):
        return ""
    return done.stdout.strip()


def _ways_to_install() -> Iterator[list[list[str]]]:
    yield [[sys.executable, "-m", "playwright", "install", "--no-shell", "chromium"]]
    yield from ways_to_install("chromium", _OTHER_NAMES)


if __name__ == "__main__":
    try:
        print(find_or_install())
    except NoBrowserError as error:
        sys.exit(str(error))
