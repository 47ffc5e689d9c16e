"""The search for a browser, on a pretended machine where nothing is really installed."""

import pytest

from tests.browser import chromium

find_or_install = chromium.find_or_install.__wrapped__


def add_program(path, script):
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


@pytest.fixture(autouse=True)
def attempts(tmp_path, monkeypatch):
    """The install commands tried. The only programs are those put into `tmp_path`."""
    commands = []
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv(chromium.SETTING, raising=False)
    monkeypatch.setattr(chromium, "_MACOS_APPS", ())
    monkeypatch.setattr(chromium, "_PRINT_PLAYWRIGHTS_PATH", "")
    monkeypatch.setattr(chromium, "install", commands.append)
    return commands


def test_the_setting_goes_first_and_must_be_right(tmp_path, monkeypatch):
    add_program(tmp_path / "chromium", "echo Chromium 1")
    monkeypatch.setenv(chromium.SETTING, str(tmp_path / "mine"))
    with pytest.raises(chromium.NoBrowserError, match=chromium.SETTING):
        find_or_install()
    mine = add_program(tmp_path / "mine", "echo Chromium 2")
    assert find_or_install() == mine


def test_a_browser_that_does_not_start_is_passed_over(tmp_path, attempts):
    add_program(tmp_path / "chromium-browser", "exit 1")
    chrome = add_program(tmp_path / "google-chrome", "echo Google Chrome 1")
    assert find_or_install() == chrome
    assert attempts == []


def test_the_package_manager_follows_a_failed_download(tmp_path, monkeypatch, attempts):
    def install(command):
        attempts.append(command)
        if "apt-get" in command and "chromium" in command:
            add_program(tmp_path / "chromium", "echo Chromium 1")

    monkeypatch.setattr(chromium, "install", install)
    add_program(tmp_path / "apt-get", "exit 1")
    assert find_or_install() == str(tmp_path / "chromium")
    assert "playwright" in attempts[0]


def test_no_browser_is_an_error():
    with pytest.raises(chromium.NoBrowserError, match="none could be installed"):
        find_or_install()
