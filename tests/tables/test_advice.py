"""Advice works: following it, as flags and as the page's pickers, gives the right reading.

Each case has a doubt or a fault, and what a user who knows the file would answer. Every other
suggestion is followed too, and must end in a reading, never in a circle or a dead end.
"""

import re
import shlex
from typing import NamedTuple

import numpy as np
import pytest

from socialfield.tables.options import OPTIONS, picker
from socialfield.tables.read import Source, read_tables
from tests.tables.people import (
    DIGITS,
    SCALE,
    changes,
    long_rows,
    rows,
    saved,
    tall,
    wide,
)
from tests.tables.tables import (
    MOVES,
    NAMES,
    PAIRS,
    assert_moves,
    long,
    matrix,
    people,
    reading,
    text,
)
from tests.tables.test_counts_tables import once
from tests.tables.test_workbooks import xlsx

CHANGES = changes() * (1 - np.eye(5))
FLAG = re.compile(r"""--([a-z-]+) ("[^"]*"|'.*?'(?=[ .,]|$)|(?!(?:or|if|and)\b)[\w.-]*\w)""")
LONG_HEADER = "In your own view, " + "all things considered, " * 6 + "should school begin at nine?"
EDGES = np.array([[0, 1, 1, 0], [1, 0, 0, 1], [0, 1, 0, 1], [1, 0, 0, 0]])


class Case(NamedTuple):
    flows: str | bytes
    right: dict[str, str]
    moves: np.ndarray = CHANGES
    names: tuple[str, ...] | str = SCALE
    population: str | None = None
    start: dict[str, str] = {}  # noqa: RUF012


def counted(flows, right, moves=MOVES, **more):
    return Case(flows, right, moves, NAMES, **more)


def plus(lines, *more):
    return saved([*lines, *more])


CLASS = rows("id|before|after", "{k}|{a}|{b}")
NUMBERS = rows("id|before|after", "{k}|{a}|{b}", DIGITS)
PANEL = long_rows("id|wave|answer", "{k}|{t}|{w}", "12")
CASES = {
    "headers without a time": Case(wide("id|blue|red", "{k}|{b}|{a}"), {"origin": "red"}),
    "numbered questions": Case(
        wide("Name|Q1|Q2", "{name}|{a}|{b}", DIGITS), {"origin": "Q1"}, names=DIGITS
    ),
    "three questions alike": Case(
        wide("Name|Q1|Q2|Q3", "{name}|{a}|{x}|{b}"), {"origin": "Q1", "destination": "Q3"}
    ),
    "two questions, twice": Case(
        wide("id|tax pre|tax post|ban pre|ban post", "{k}|{x}|{y}|{a}|{b}", DIGITS),
        {"origin": "ban pre"},
        names=DIGITS,
    ),
    "a header that a shell would expand": Case(
        wide('Name|Is $5 "fair"?|Is `$5` fair!', "{name}|{b}|{a}"), {"origin": "Is `$5` fair!"}
    ),
    "long headers": Case(
        wide(f"Name|{LONG_HEADER} A|{LONG_HEADER} B", "{name}|{a}|{b}"), {"origin": "2"}
    ),
    "merged headings": Case(
        "Name,Before,,After,\n,tax,ban,tax,ban\n" + wide("", "{name}|{x}|{a}|{y}|{b}"),
        {"origin": "Before ban"},
    ),
    "names, and a value": Case(
        wide("Name|before|after|Value", "{name}|{a}|{b}|{score}"), {"count": "rows"}
    ),
    "a number among words": Case(plus(CLASS, [29, "Agree", 4]), {"missing": "4"}),
    "long, in unknown words": Case(
        tall("kuka|kierros|vastaus", "{k}|{t}|{w}", "12", DIGITS),
        {"period": "kierros"},
        names=DIGITS,
    ),
    "a score, or a count": Case(wide("before|after|score", "{a}|{b}|{score}"), {"count": "rows"}),
    "numbers without a time": Case(
        wide("u|v|w", "{a}|{b}|{score}", DIGITS), {"count": "rows", "origin": "u"}, names=DIGITS
    ),
    "a code for no answer": Case(
        plus(NUMBERS, [29, 99, 2], [30, 3, -9]), {"missing": "-9; 99"}, names=DIGITS
    ),
    "a word among numbers": Case(plus(NUMBERS, [29, "ill", 2]), {"missing": "ill"}, names=DIGITS),
    "a misspelt answer": Case(
        saved(CLASS).replace("Strongly disagree", "Strongly disagre", 1),
        {"rename": "Strongly disagre=Strongly disagree"},
    ),
    "no place on the scale": Case(
        plus(CLASS, [29, "Don't know", "Agree"]), {"exclude": "Don't know"}, start={"order": "auto"}
    ),
    "long, with two questions": Case(
        tall("id|wave|tax|ban", "{k}|{t}|{v}|{w}", "12"), {"answer": "ban"}
    ),
    "long, with unknown waves": Case(
        tall("id|kierros|vastaus", "{k}|{t}|{w}", "AB"), {"period": "kierros"}
    ),
    "long, without waves": Case(tall("Name|Answer", "{name}|{w}", "12"), {"period": "none"}),
    "long, with a slip in a wave": Case(plus(PANEL, [29, "1.5", "Agree"]), {"waves": "1; 2"}),
    "long, one answered twice": Case(
        saved([PANEL[0], ["3", "1", "Neutral"], *PANEL[1:]]), {"repeats": "last"}
    ),
    "long, with a row a question": Case(
        tall("id|wave|item|answer", "{k}|{t}|ban|{w}", "12")
        + tall("", "{k}|{t}|tax|{v}", "12")[2:],
        {"select": "item=ban"},
    ),
    "a list beside its cross table": Case(
        xlsx({"List": CLASS, "Pivot": [["", "Yes", "No"], ["Yes", 3, 4], ["No", 5, 6]]}),
        {"sheet": "List"},
    ),
    "an unknown column": Case(saved(CLASS), {"origin": "before"}, start={"origin": "earlier"}),
    "each pair once": counted(
        "from,to\n" + text((NAMES[i], NAMES[j]) for i, j in PAIRS if EDGES[i, j]),
        {"count": "rows"},
        EDGES,
    ),
    "no direction": counted(long("rownames,here,there,n", "{k},{b},{a},{n}"), {"origin": "there"}),
    "two columns of numbers": counted(long("from,to,x,y", "{a},{b},{k}7,{n}"), {"count": "y"}),
    "a way back in other words": counted(once("mista,mihin,meno,paluu"), {"reverse": "paluu"}),
    "two kinds of moves": counted(
        long("from,to,kind,n", "{a},{b},work,{n}") + long("", "{a},{b},study,{k}"),
        {"select": "kind=work"},
    ),
    "two blocks of counts": counted(matrix(MOVES * 2) + "\n" + matrix(), {"block": "2"}),
    "a pair twice": counted(long().replace("1203", "1200") + "Aston,Brill,3\n", {"repeats": "sum"}),
    "clues that disagree": counted(
        ",Origin,,,\n" + matrix(corner="Origin"), {"direction": "rows-are-origins"}
    ),
    "a decimal mark": counted(long().replace("1203", "1.203"), {"decimal": "comma"}),
    "thousands": counted(long("from,to,n (thousands)"), {"unit": "1000"}, MOVES * 1000),
    "a bad cell": counted(
        long().replace("1203", "n; see $3"),
        {"missing": "n, see $3"},
        np.where(MOVES == 1203, np.nan, MOVES),
    ),
    "a column renamed": counted(
        matrix().replace("Corfe", "Wareham", 1), {"rename": "Wareham=Corfe"}
    ),
    "other names in the population": counted(
        long(),
        {"rename": "Brill-on-Sea=Brill; Port of Dover=Dover"},
        population=people(names=("Aston", "Brill-on-Sea", "Corfe", "Port of Dover")) + "Ely,9000\n",
    ),
    "only other names in the population": counted(
        long(),
        {"rename": "; ".join(f"{name} District={name}" for name in NAMES)},
        population=people(names=[f"{name} District" for name in NAMES]),
    ),
    "a population of other years": counted(
        long("year,from,to,n", "2020,{a},{b},{n}"),
        {"population_date": "nearest"},
        population=people("year,region,n", "1990,{a},{n}"),
    ),
}


def flags_in(message):
    """The options that a message spells out, as a shell would pass them on."""
    found = (
        (name.replace("-", "_"), shlex.split(value)[0]) for name, value in FLAG.findall(message)
    )
    return [(name, value) for name, value in found if name in OPTIONS]


def as_flags(case, options):
    found = reading(case.flows, case.population, **options)
    return found, flags_in(found.problem)


def as_pickers(case, options):
    """What the message names must be what the pickers are called, and what they offer."""
    files = (
        it and Source("file", it if isinstance(it, bytes) else it.encode())
        for it in (case.flows, case.population)
    )
    found = read_tables(*files, options, spell=picker)
    assert "--" not in found.problem
    doubts = [each for each in found.decisions if each.taken is None and each.option != "order"]
    assert found.counts or doubts, found.problem
    for doubt in doubts:
        assert f"“{doubt.label}" in found.problem
    advice = [(each.option, value) for each in doubts for value in each.alternatives]
    menus = {each.option: each.alternatives for each in found.decisions}
    for option, value in as_flags(case, options)[1]:  # without a menu, the page has a text box
        assert value in (menus.get(option) or OPTIONS[option].choices or [value])
        advice += [(option, value)] * ((option, value) not in advice)
    return found, advice


def readings(ask, case, options):
    """Every reading that some chain of suggestions leads to, with its options."""
    found, advice = ask(case, options)
    if found.counts:
        return [(options, found.counts)]
    assert advice, (options, found.problem)
    assert len(options) < 5, (options, found.problem)
    assert all(options.get(name) != value for name, value in advice), (options, found.problem)
    return [end for name, value in advice for end in readings(ask, case, options | {name: value})]


@pytest.mark.parametrize("ask", [as_flags, as_pickers])
@pytest.mark.parametrize("name", CASES)
def test_every_suggestion_leads_to_a_reading_and_the_true_one_to_the_truth(name, ask):
    case = CASES[name]
    ends = readings(ask, case, case.start)
    right = [counts for options, counts in ends if options == case.start | case.right]
    assert right, [options for options, _ in ends]
    assert_moves(right[0].pooled(), case.moves, case.names)
    if "before" in str(case.flows[:20]) or "Name" in str(case.flows[:20]):
        assert all(len(counts.regions) <= 7 for _, counts in ends), "an id was taken for answers"
