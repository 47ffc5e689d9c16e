import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import socialfield
from socialfield.solvers import engine
from tests.served import served

ROOT = Path(__file__).parents[1]
# Kernels are cached by path, so a copy in a new folder would compile them all again.
SERVE_WITHOUT_COMPILING = """
import socialfield.cli.engine
socialfield.cli.engine.load_engine = lambda *_: None
from socialfield.cli.main import main
main()
"""


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def packages_loaded_by(code):
    return set(python("-c", f"import sys; {code}; print(*sys.modules)", cwd=ROOT).split())


def test_the_library_loads_neither_dash_nor_plotly():
    loaded = packages_loaded_by("from socialfield import *")
    assert "socialfield.models.simulate" in loaded
    assert not loaded & {"dash", "plotly", "flask"}


def test_help_does_not_wait_for_the_engine():
    assert not packages_loaded_by("import socialfield.cli.main") & {"numpy", "numba", "dash"}


def test_the_package_lists_its_public_names_and_has_no_others():
    assert all(hasattr(socialfield, name) for name in dir(socialfield))
    with pytest.raises(AttributeError, match="simulat"):
        _ = socialfield.simulat


def requirements(system, machine, python):
    """What `pip install .` and `make run` ask for on a platform, by name."""
    platform = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    return [
        {
            each.name: each.specifier
            for each in map(Requirement, lines)
            if not each.marker or each.marker.evaluate(platform)
        }
        for lines in (project["dependencies"], (ROOT / "requirements.txt").read_text().splitlines())
    ]


def test_the_pins_are_exactly_what_the_package_asks_for():
    wanted, pins = requirements("linux", "x86_64", "3.11")
    assert pins.keys() == wanted.keys()
    assert [
        name for name, pin in pins.items() if str(pin).removeprefix("==") not in wanted[name]
    ] == []
    assert f"{engine.NUMBA_VERSION}.0" in wanted["numba"]
    assert f"{float(engine.NUMBA_VERSION) + 0.01:.2f}" not in wanted["numba"]


@pytest.mark.parametrize(
    ("system", "machine", "python", "has_numba"),
    [
        ("linux", "aarch64", "3.15", True),
        ("darwin", "arm64", "3.13", True),
        ("win32", "AMD64", "3.14", True),
        ("win32", "ARM64", "3.13", True),
        ("win32", "ARM64", "3.15", False),
        ("darwin", "x86_64", "3.12", False),
        ("linux", "armv7l", "3.11", False),
        ("linux", "x86_64", "3.16", False),
    ],
)
def test_both_routes_ask_for_numba_only_where_it_has_a_wheel(system, machine, python, has_numba):
    wanted, pins = requirements(system, machine, python)
    assert pins.keys() == wanted.keys()
    assert ("numba" in wanted) == has_numba
    if python >= "3.15":  # the pinned versions have no wheels there
        assert [pins["numpy"], pins["scipy"]] == [wanted["numpy"], wanted["scipy"]]


def test_an_installed_wheel_serves_the_whole_page_from_another_folder(tmp_path):
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    elsewhere.mkdir()
    offline = ["--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check"]
    python("-m", "pip", "install", *offline, "--target", site, ROOT)
    settings = {"PYTHONPATH": str(site), "NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    options = {"cwd": elsewhere, "env": os.environ | settings}
    assert str(site) in python("-c", "import socialfield; print(socialfield.__file__)", **options)
    assert socialfield.__version__ in python(site / "bin" / "socialfield", "--version", **options)
    for file in (ROOT / "socialfield/classroom/lessons/texts").iterdir():
        assert (site / file.relative_to(ROOT)).read_bytes() == file.read_bytes()

    with served(sys.executable, "-c", SERVE_WITHOUT_COMPILING, "serve", **options) as server:
        status, _, page = server.request("/")
        assert status == 200
        linked = re.findall(r'(?:src|href)="(/[^"]+)"', page.decode())
        folder = next(path for path in linked if path.endswith("/logo.svg")).removesuffix(
            "logo.svg"
        )
        for path in [*linked, "/_dash-layout", "/_dash-dependencies"]:
            status, content_type, _ = server.request(path)
            # Dash answers an unknown path with the page itself.
            assert (status, content_type == "text/html") == (200, False), path
        for file in (ROOT / "assets").rglob("[!.]*.*"):
            path = folder + file.relative_to(ROOT / "assets").as_posix()
            assert server.request(path)[2] == file.read_bytes(), path
