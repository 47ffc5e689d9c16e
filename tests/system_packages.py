"""Install a program that some tests need, with the system's package manager."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator

_STEPS = {
    "apt-get": [["update"], ["install", "--yes", "--no-install-recommends"]],
    "dnf": [["install", "--assumeyes"]],
    "pacman": [["--sync", "--noconfirm"]],
    "zypper": [["--non-interactive", "install"]],
    "brew": [["install"]],
    "winget": [["install", "--exact", "--id"]],
}
_FOR_THE_USER = ("brew", "winget")


def ways_to_install(package: str, other_names: dict[str, str | None]) -> Iterator[list[list[str]]]:
    """The commands for each manager that is present, and knows the package by some name."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for manager, (*first, last) in _STEPS.items():
        if shutil.which(manager) and (name := other_names.get(manager, package)):
            prefix = [] if is_root or manager in _FOR_THE_USER else ["sudo"]
            yield [[*prefix, manager, *step] for step in (*first, [*last, name])]


def install(command: list[str]) -> None:
    """A failure is only reported, since another way may work."""
    print("Installing:", *command, file=sys.stderr, flush=True)
    try:
        subprocess.run(command, timeout=600, check=True)
    except (OSError, subprocess.SubprocessError) as error:
        print(error, file=sys.stderr)
