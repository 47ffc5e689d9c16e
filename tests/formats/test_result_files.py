import codecs
import csv
import io
import json

import numpy as np
import pytest

import socialfield
from socialfield.formats.result_files import text_cell, write_csv, write_npz


def result_with(first_name):
    groups = [
        {"name": first_name, "preferred": 0.3, "indifference": 5},
        {"preferred": 0.7, "indifference": 8},
    ]
    scenario = socialfield.load("compromise").with_values(groups=groups, frames=4, points=7)
    return socialfield.simulate(scenario.with_values(duration=1 / 3))


def written(write, result):
    file = io.BytesIO()
    write(result, file)
    return file.getvalue()


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_npz_holds_the_arrays_and_the_scenario_without_pickle():
    result = result_with("Bürger")
    arrays = dict(np.load(io.BytesIO(written(write_npz, result)), allow_pickle=False))
    for name in "txPKQV":
        np.testing.assert_array_equal(arrays[name], getattr(result, name))
    assert arrays["version"] == 1
    assert arrays["names"].tolist() == ["Bürger", "Group 2"]
    assert socialfield.load(json.loads(str(arrays["scenario"]))) == result.scenario


def test_csv_has_a_row_for_each_frame_group_and_point_with_every_digit():
    result = result_with('Say "no", twice')
    content = written(write_csv, result)
    assert content.startswith(b"version,t,group,name,x,P,K,Q,V\n")
    for row, (frame, a, point) in zip(rows_of(content), np.ndindex(result.P.shape), strict=True):
        assert (row["version"], row["group"]) == ("1", str(a + 1))
        assert row["name"] == result.scenario.names[a]
        assert (float(row["t"]), float(row["x"])) == (result.t[frame], result.x[point])
        for name in "PKQV":
            assert float(row[name]) == getattr(result, name)[frame, a, point]


def test_csv_marks_its_encoding_when_a_name_needs_it():
    content = written(write_csv, result_with("Bürger"))
    assert content.startswith(codecs.BOM_UTF8)
    assert rows_of(content)[0]["name"] == "Bürger"


def test_csv_keeps_a_formula_as_text():
    assert rows_of(written(write_csv, result_with("=1+1")))[0]["name"] == "'=1+1"


@pytest.mark.parametrize(
    "name", ["+1", "-A1", "@SUM(A1)", " =1", "007", "18-25", "TRUE", "'quoted"]
)
def test_what_a_spreadsheet_would_convert_gets_an_apostrophe(name):
    assert next(csv.reader([text_cell(name)])) == [f"'{name}"]
