"""docs/reference.md agrees with the schema."""

import json

import pytest
import typer.main
from pydantic_core import to_jsonable_python

from socialfield.cli.main import app
from socialfield.formats.presets import PRESETS
from socialfield.models.line import scenario as line
from socialfield.models.line.scale import Scale
from socialfield.models.line.starts import GaussianStart
from socialfield.scenario import base, quantities
from socialfield.scenario.fields import keys_of
from socialfield.scenario.parameters import GROUP_SYMBOLS
from tests.manual import text_of

PAGE = text_of("docs/reference.md")
SYMBOLS = {"range": "R", "sympathy": "s12", "contacts": "contacts12"} | {
    key: f"{symbol}1" for key, (symbol, _) in GROUP_SYMBOLS.items()
}
# These have sections of their own.
LEFT_OUT = ("groups", "changes", "shape", "values")


def quantity_of(key, field):
    if key == "sympathy":
        return quantities.SYMPATHY
    return next((each for each in field.metadata if isinstance(each, quantities.Quantity)), None)


def default_of(field):
    if field.is_required():
        return "required"
    default = to_jsonable_python(field.default)
    if default in (None, {}):
        return "none"
    if isinstance(default, dict):
        return default["shape"]
    return f"`{json.dumps(default).removesuffix('.0')}`"


def table_of(model):
    rows = ["| Key | Symbol | Default | Meaning |", "|---|---|---|---|"]
    symbols = SYMBOLS | ({"range": "R1"} if model is line.Group else {})
    for key, field in zip(keys_of(model), model.model_fields.values(), strict=True):
        if key not in LEFT_OUT:
            quantity = quantity_of(key, field)
            meaning = field.description or f"{quantity.help} {quantity.allowed.capitalize()}."
            symbol = f"`{symbols[key]}`" if key in symbols else ""
            rows.append(f"| `{key}` | {symbol} | {default_of(field)} | {meaning} |")
    return "\n".join(rows) + "\n\n"


@pytest.mark.parametrize(
    "model", [line.LineScenario, line.Group, GaussianStart, Scale, base.Change]
)
def test_the_tables_of_keys_are_those_of_the_schema(model):
    assert table_of(model) in PAGE, f"docs/reference.md should hold:\n\n{table_of(model)}"


def test_every_limit_preset_equation_command_and_option_is_there():
    limits = [value for name, value in vars(quantities).items() if name.startswith("MAX_")]
    expected = [f"| {limit:,} |" for limit in limits]
    expected += [f"`{name}`" for name in (*PRESETS, *line.EQUATION_NAMES)]
    for name, command in typer.main.get_command(app).commands.items():
        expected.append(f"`socialfield {name}")
        expected += [flag for option in command.params for flag in option.opts if "--" in flag]
    pages = PAGE + text_of("docs/fitting.md") + text_of("docs/fitting/tables.md")
    assert [words for words in expected if words not in pages] == []
