"""What cannot be known is asked, and what is wrong is refused."""

import subprocess
import sys
from pathlib import Path

import pytest

import socialfield
from socialfield.errors import DataError
from socialfield.tables.notes import Limits
from socialfield.tables.options import OPTIONS
from tests.tables.tables import MOVES, assert_moves, long, matrix, people, problem, read, reading

ROOT = Path(__file__).parents[2]
KINDS = long("from,to,kind,n", "{a},{b},work,{n}") + long("", "{a},{b},study,{k}")

DOUBTS = [
    (long("here,there,n", "{b},{a},{n}"), "origin", "there"),
    (long("from,to,x,y", "{a},{b},{k}7,{n}"), "count", "y"),
    (KINDS, "select", "kind=work"),
    (",Origin,,,\n" + matrix(corner="Origin"), "direction", "rows-are-origins"),
    (long().replace("1203", "1200") + "Aston,Brill,3\n", "repeats", "sum"),
]


@pytest.mark.parametrize(("flows", "option", "value"), DOUBTS, ids=[doubt[1] for doubt in DOUBTS])
def test_a_doubt_names_its_option_and_offers_the_answer(flows, option, value):
    found = reading(flows)
    assert f"--{option}" in found.problem
    (doubt,) = (decision for decision in found.decisions if decision.taken is None)
    assert (doubt.option, value in doubt.alternatives) == (option, True)
    assert_moves(read(flows, **{option: value}))


def test_the_direction_of_a_matrix_is_told_and_can_be_switched():
    assert "--direction rows-are-destinations" in read(matrix()).notes[0]
    assert_moves(read(matrix(), direction="rows-are-destinations"), MOVES.T)


@pytest.mark.parametrize(
    ("flows", "options", "words"),
    [
        ("", {}, "empty"),
        ("a,1" * 20_000, {}, "20,001 columns"),
        ("from,to,count\n", {}, "no rows"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), {}, "not a table"),
        ('{"from": "A"}', {}, "not a table"),
        (b"PK\x03\x04broken", {}, "damaged"),
        (long().replace("1203", "1,203"), {}, "row 2, column 4"),
        (long().replace("Brill,Corfe", '"Brill,Corfe'), {}, "Row 6"),
        (
            long().replace("Brill,Corfe", ",Corfe"),
            {},
            "row 6, column 1 ('from'), the origin is missing",
        ),
        (long().replace("Brill,Corfe", "Brill"), {}, "ow 6"),
        (matrix().replace(",988,", ","), {}, "ow 3"),
        (matrix().replace(",", " "), {}, "shifted"),
        (
            long(names=("Zürich", "Köln", "Ely", "Rye")).encode() + b"\xff",
            {},
            "stray byte in line 14",
        ),
        (long("from,to,rate"), {}, "do not seem to be counts"),
        (matrix().replace("Corfe", "Wareham", 1), {}, '--rename "Wareham=Corfe"'),
        (long(), {"count": "people"}, "no column of numbers 'people'"),
        (long(), {"origin": "to", "destination": "to"}, "cannot both be"),
        (long(), {"exclude": "Paris"}, "'Paris'"),
        (long(), {"encoding": "rot13"}, "--encoding"),
        (long(), {"orign": "from"}, "Did you mean 'origin'"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_faults_are_named(flows, options, words):
    assert words in problem(flows, **options)


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        (Limits(file_bytes=100), "limit of 100 bytes"),
        (Limits(cells=30), "30 cells"),
        (Limits(regions=3), "4 regions, and the limit is 3"),
        (Limits(counts=15), "16 counts, and the limit is 15"),
    ],
)
def test_limits(limits, words):
    assert words in problem(long(), limits=limits)


def test_the_preview_shows_roles_and_the_bad_cell():
    flows = "Moves\n" + long("year,to,note,from,n", "2020,{b},,{a},{n}")
    first, second = reading(flows, people()).previews
    roles = [[role for _, role in row] for row in first.cells]
    assert roles[0] == ["unused"] * 5
    assert roles[2] == ["period", "destination", "unused", "origin", "count"]
    assert second.cells[1] == [("Aston", "region"), ("51200", "count")]
    (preview,) = reading(flows.replace("612", "6l2")).previews
    assert preview.cells[preview.row_numbers.index(11)][4] == ("6l2", "bad")


def test_read_counts_takes_paths_and_raises(tmp_path):
    (path := tmp_path / "moves.csv").write_text(matrix())
    assert_moves(socialfield.read_counts(path, direction="rows-are-destinations"), MOVES.T)
    with pytest.raises(DataError, match="cannot be read"):
        socialfield.read_counts(path, tmp_path)


def test_the_reader_loads_nothing_heavy():
    script = (
        "import sys, socialfield.tables.read;"
        "assert not {'pandas', 'numba', 'pydantic', 'scipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)


def test_the_manual_lists_every_option():
    manual = (ROOT / "docs/fitting/tables.md").read_text(encoding="utf-8")
    assert [name for name in OPTIONS if f"`--{name.replace('_', '-')}" not in manual] == []
