"""The options of a reading. The command line imports this, so it loads nothing heavy."""

import shlex
from collections.abc import Mapping
from typing import NamedTuple

from socialfield.errors import DataError
from socialfield.wording import suggestion


class Option(NamedTuple):
    label: str
    help: str
    choices: Mapping[str, str] = {}  # none if the values depend on the file


_NIL = {"zero": "No moves", "missing": "Not known"}
_MARKS = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
_UNITS = {"1": "People", "1000": "Thousands"}
ROWS_ARE_PEOPLE = "A row is one person"
_COLUMN = "by its header or its number"
OPTIONS = {
    "direction": Option(
        "Direction",
        "What the rows of a matrix are.",
        {"rows-are-origins": "Rows are origins", "rows-are-destinations": "Rows are destinations"},
    ),
    "absent": Option("Absent pairs", "What a pair means that the table does not list.", _NIL),
    "blank": Option("Empty cells", "What an empty cell means.", _NIL),
    "dash": Option("Dashes", "What a dash in place of a count means.", _NIL),
    "missing": Option("Codes for missing", "What else stands for no count or no answer: '-1; 99'."),
    "diagonal": Option(
        "Diagonal",
        "What the moves from one region to itself are.",
        {"stayers": "Those who stayed", "ignore": "Ignored"},
    ),
    "unit": Option("Unit", "What the table of moves counts.", _UNITS),
    "totals": Option(
        "Totals",
        "What to do with regions that are sums of others, or stand outside the table's total.",
        {"drop": "Left out", "keep": "Kept as regions"},
    ),
    "unpaired": Option(
        "Unpaired rows and columns",
        "What to do with a row of a matrix that has no column, or a column that has no row.",
        {"drop": "Left out", "keep": "Kept as regions"},
    ),
    "repeats": Option(
        "Repeated pairs",
        "What to do with several rows for one pair and period, or for one person and wave.",
        {"refuse": "Refused", "sum": "Added up", "last": "A person's last row"},
    ),
    "origin": Option("Origins", f"The column of origins, {_COLUMN}."),
    "destination": Option("Destinations", f"The column of destinations, {_COLUMN}."),
    "count": Option("Counts", f"The column of counts, {_COLUMN}; 'rows' counts each row as one."),
    "reverse": Option("Counts back", "The column of counts from the destination to the origin."),
    "person": Option("People", f"In a list with a row a person and wave, who it is, {_COLUMN}."),
    "answer": Option("Answers", f"In such a list, the column of answers, {_COLUMN}."),
    "waves": Option("Waves", "A list's waves, or their columns, in the order of time: 'a; b'."),
    "order": Option("Order", "The answers along their scale, 'Low; Medium; High', or 'auto'."),
    "states": Option(
        "Moves are between",
        "What the results call that which people move between.",
        {"regions": "Regions", "answers": "Answers", "choices": "Choices"},
    ),
    "block": Option("Block", "Which of several blocks with the same pairs to use, from 1."),
    "period": Option("Periods", f"The column of periods or waves, {_COLUMN}, or 'none'."),
    "group": Option("Groups", f"The column of groups, {_COLUMN}, or 'none'."),
    "select": Option("Rows used", "Use only some rows: 'sex=female; year=2019; year=2020'."),
    "exclude": Option("Regions left out", "Regions to leave out: 'Abroad; Unknown'."),
    "rename": Option("Names", "Names that mean one region: 'Bavaria=Bayern; Hesse=Hessen'."),
    "sheet": Option("Sheet", "The sheet of a workbook, by its name or its number."),
    "decimal": Option("Decimal mark", "The decimal mark.", _MARKS),
    "encoding": Option("Encoding", "The encoding of a text file, such as cp1250."),
    "population_column": Option("Population", f"The column of populations, {_COLUMN}."),
    "population_region": Option("Population's regions", "The population's column of regions."),
    "population_period": Option("Population's dates", "Its column of dates, or 'none'."),
    "population_group": Option("Population's groups", "Its column of groups, or 'none'."),
    "population_select": Option("Population's rows", "Use only some of its rows: 'age=total'."),
    "population_date": Option(
        "Population's timing",
        "When in its year the population was counted; 'nearest' also fills years that it lacks.",
        {"start": "Start of its year", "end": "End of its year", "nearest": "The nearest date"},
    ),
    "population_unit": Option("Population's unit", "What the population counts.", _UNITS),
    "population_sheet": Option("Population's sheet", "The population's sheet."),
    "population_decimal": Option("Population's decimal mark", "Its decimal mark.", _MARKS),
    "population_encoding": Option("Population's encoding", "Its encoding."),
}


def flag(option: str, value: str = "", noun: str = "region") -> str:
    """As it is typed in a shell."""
    if set(value) & set('"$`!\\'):  # these keep their meaning between double quotes
        value = shlex.quote(value)
    elif not all(letter.isalnum() or letter in "-_." for letter in value):
        value = f'"{value}"'
    return f"--{option.replace('_', '-')} {value}".strip()


def keyword(option: str, value: str = "", noun: str = "region") -> str:
    """As it is passed to `read_counts`."""
    return f"{option}={value!r}" if value else f"{option}=..."


def picker(option: str, value: str = "", noun: str = "region") -> str:
    """As the Data page shows it."""
    label, _, choices = worded(option, noun)
    value = ROWS_ARE_PEOPLE if (option, value) == ("count", "rows") else choices.get(value, value)
    return f"“{label}: {value}”" if value else f"“{label}”"


def worded(option: str, noun: str) -> Option:
    """The option, with 'answer' or 'choice' in place of 'region'."""

    def said(text: str) -> str:
        return text.replace("region", noun).replace("Region", noun.capitalize())

    label, help_text, choices = found = OPTIONS[option]
    if option == "states" or noun == "region":
        return found
    return Option(said(label), said(help_text), {key: said(text) for key, text in choices.items()})


def checked(options: Mapping[str, object]) -> dict[str, str]:
    """Without the options that are empty or None."""
    given = {}
    for name, value in options.items():
        if name not in OPTIONS:
            raise DataError(f"There is no option {name[:40]!r}. {suggestion(name, OPTIONS)}")
        if value is None or not (text := str(value).strip()):
            continue
        if (choices := OPTIONS[name].choices) == _MARKS:
            text = {".": "point", ",": "comma"}.get(text, text)
        if choices and text not in choices:
            raise DataError(f"{flag(name)} must be {' or '.join(choices)}, not {text[:40]!r}.")
        given[name] = text
    return given


def item(name: str) -> str:
    """A name as one of the `items`. Punctuation does not count when it is read back."""
    return name.replace(";", ",")


def items(text: str) -> list[str]:
    """The parts of 'a; b'."""
    return [part.strip() for part in text.split(";") if part.strip()]
