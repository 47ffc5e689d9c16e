"""Every example in the manual runs, and every link leads somewhere.

Only `sh` blocks are not run: they install, or start servers. Their flags must still exist.
"""

import doctest
import re
import shlex
from pathlib import Path

import pytest
import typer.main

from socialfield import load, simulate
from socialfield.cli.main import app, main
from tests.manual import PAGES, ROOT, blocks_of, prose_of


def run_commands(session, capsys):
    """What is shown must be the end of what is printed."""
    for exchange in session.split("$ socialfield ")[1:]:
        line, shown = exchange.split("\n", 1)
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main(shlex.split(line, comments=True))
        printed = capsys.readouterr()
        assert bool(ending.value.code) == shown.startswith("Error"), printed.err
        assert (printed.err if ending.value.code else printed.out).endswith(shown)


def check_flags(script):
    commands = typer.main.get_command(app).commands
    for name, rest in re.findall(r"(?m)^socialfield (\w+)(.*)", script.replace("\\\n", "")):
        known = {flag for option in commands[name].params for flag in option.opts}
        assert set(re.findall(r"--[\w-]+", rest)) <= known


@pytest.mark.usefixtures("_two_cores")
@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)])
def test_the_examples_run_in_order(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, file, text in blocks_of(page):
        Path(file or "unnamed").write_text(text, encoding="utf-8")
        if language in ("toml", "json"):
            assert simulate(load(file or "unnamed")).P[-1].sum(axis=-1) == pytest.approx(1)
        elif language == "python":
            exec(text, names)
        elif language == "pycon":
            examples = doctest.DocTestParser().get_doctest(text, names, page, None, 0)
            assert not doctest.DocTestRunner().run(examples, clear_globs=False).failed
            names = examples.globs
        elif language == "console":
            run_commands(text, capsys)
        elif language == "sh":
            check_flags(text)


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def links(page):
    """Each as a file and an anchor."""
    for target in re.findall(r"\]\((?!http)(\S+?)\)", re.sub("`.*?`", "", prose_of(page))):
        path, _, anchor = target.partition("#")
        yield ((ROOT / page).parent / path).resolve() if path else ROOT / page, anchor


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in links(page):
        assert file.exists()
        assert not anchor or anchor in anchors(file)


def test_the_readme_lists_every_page():
    assert {ROOT / page for page in PAGES[1:]} <= {file for file, _ in links("README.md")}
