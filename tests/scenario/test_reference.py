"""docs/scenario.md agrees with the schema, and its examples run."""

import doctest
import json
import re
import shlex
from pathlib import Path

import pytest
import typer.main
from pydantic_core import to_jsonable_python

from socialfield import load
from socialfield.cli.main import app, main
from socialfield.scenario import base, line, quantities
from socialfield.scenario.parameters import GROUP_SYMBOLS
from socialfield.scenario.presets import PRESETS

PAGE = (Path(__file__).parents[2] / "docs" / "scenario.md").read_text(encoding="utf-8")
SYMBOLS = {"range": "R", "sympathy": "s12"} | {
    key: f"{symbol}1" for key, (symbol, _) in GROUP_SYMBOLS.items()
}
# These have sections of their own.
LEFT_OUT = ("groups", "changes", "shape", "values")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, flags=re.DOTALL)


def quantity_of(key, field):
    if key == "sympathy":
        return quantities.SYMPATHY
    checks = [getattr(entry, "func", None) for entry in field.metadata]
    return next((check.__self__ for check in checks if hasattr(check, "__self__")), None)


def default_of(field):
    if field.is_required():
        return "required"
    default = to_jsonable_python(field.default)
    if isinstance(default, dict):
        return default["shape"]
    return f"`{json.dumps(default).removesuffix('.0')}`"


def table_of(model):
    rows = ["| Key | Symbol | Default | Meaning |", "|---|---|---|---|"]
    for key, field in model.model_fields.items():
        if key not in LEFT_OUT:
            quantity = quantity_of(key, field)
            meaning = field.description or f"{quantity.help} {quantity.allowed.capitalize()}."
            symbol = f"`{SYMBOLS[key]}`" if key in SYMBOLS else ""
            rows.append(f"| `{key}` | {symbol} | {default_of(field)} | {meaning} |")
    return "\n".join(rows) + "\n\n"


@pytest.mark.parametrize("model", [line.LineScenario, line.Group, line.GaussianStart, base.Change])
def test_the_tables_of_keys_are_those_of_the_schema(model):
    assert table_of(model) in PAGE, f"docs/scenario.md should hold:\n\n{table_of(model)}"


def test_every_limit_preset_equation_command_and_option_is_there():
    limits = [value for name, value in vars(quantities).items() if name.startswith("MAX_")]
    expected = [f"| {limit:,} |" for limit in limits]
    expected += [f"`{name}`" for name in (*PRESETS, *line.EQUATION_NAMES)]
    for name, command in typer.main.get_command(app).commands.items():
        expected.append(f"`socialfield {name}")
        expected += [flag for option in command.params for flag in option.opts if "--" in flag]
    assert [words for words in expected if words not in PAGE] == []


@pytest.fixture
def _with_the_example_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for language in ("toml", "json"):
        (example,) = blocks(language)
        Path(f"example.{language}").write_text(example, encoding="utf-8")


@pytest.mark.usefixtures("_with_the_example_files")
def test_the_example_files_load():
    assert load("example.toml").names == ("Followers", "Trendsetters")
    assert load("example.json").names == ("Group 1",)


@pytest.mark.usefixtures("_with_the_example_files")
@pytest.mark.parametrize("session", "".join(blocks("console")).split("$ socialfield ")[1:])
def test_the_commands_print_what_the_page_shows(session, capsys):
    command, shown = session.split("\n", 1)
    with pytest.raises(SystemExit) as ending:
        main(shlex.split(command))
    printed = capsys.readouterr()
    assert (printed.err if ending.value.code else printed.out).endswith(shown)


@pytest.mark.usefixtures("_with_the_example_files")
def test_the_python_examples_run():
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks("pycon")), {}, "page", None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted > 0
    assert outcome.failed == 0
