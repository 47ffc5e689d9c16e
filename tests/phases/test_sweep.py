import csv
import dataclasses
import itertools
import os
import pickle
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from socialfield import ScenarioError, SimulationError, SocialFieldError, load, sweep
from socialfield.models.line.sweep import cell_of
from socialfield.phases.cells import code_version

SCENARIO = load("mutual-sympathy").with_values(points=32)
VARY = {"L1": [3, 12, 6], "R": np.linspace(0.5, 2, 4)}


@pytest.mark.parametrize("long_time", [False, True])
@pytest.mark.parametrize("seconds", [0, 1000])
def test_each_row_is_the_cell_at_its_values(long_time, seconds, monkeypatch):
    monkeypatch.setattr("socialfield.phases.cells.BATCH_SECONDS", seconds)
    table = sweep(SCENARIO, VARY, long_time=long_time)
    assert (len(table), table.shape) == (12, (3, 4))
    measures = ["overlap", "peaks", "distance_of_means", "left_home", "time_to_settle"]
    assert list(table.columns) == ["L1", "R", "regime", *measures, "note"]
    expected = [
        (L1, R, *cell_of(SCENARIO.with_values(L1=L1, R=R), long_time, True).row(measures))
        for L1, R in itertools.product(*VARY.values())
    ]
    np.testing.assert_equal(list(zip(*table.columns.values(), strict=True)), expected)


def test_the_table_is_frozen_and_can_be_pickled():
    table = pickle.loads(pickle.dumps(sweep(SCENARIO, {"L1": [3]})))
    with pytest.raises(dataclasses.FrozenInstanceError):
        table.shape = ()
    with pytest.raises(ValueError, match="read-only"):
        table["overlap"][0] = 0
    table.columns.clear()
    assert repr(table).startswith("<SweepTable of 1: L1, regime, overlap")


def test_the_file_holds_the_table_and_nothing_else_is_left(tmp_path):
    table = sweep(
        SCENARIO, {"duration": [1, 1000], "points": range(20, 23)}, out=tmp_path / "m.csv"
    )
    assert [path.name for path in tmp_path.iterdir()] == ["m.csv"]
    rows = list(csv.DictReader((tmp_path / "m.csv").read_text().splitlines()))
    for name, column in table.columns.items():
        read = [row[name] if column.dtype == object else float(row[name] or "nan") for row in rows]
        np.testing.assert_array_equal(read, column)


def test_a_cell_that_cannot_start_is_a_row():
    start = {"shape": "drawn", "values": [0, 1, 0]}
    group = {"preferred": 0.5, "indifference": 5, "start": start}
    table = sweep(SCENARIO.with_values(groups=[group], sympathy=[[1]]), {"points": [2, 20]})
    assert table["regime"].tolist() == ["failed", "consensus"]
    assert "0 at all 2 grid points" in table["note"][0]
    assert np.isnan(table["overlap"][0])


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({}, "at least one parameter"),
        ({"l1": [3]}, "Did you mean 'L1'"),
        ({"duraton": [3]}, "Did you mean 'duration'"),
        ({"equation": [3]}, "equation cannot be varied"),
        ({"R": [1], "range": [2]}, "R is varied twice"),
        ({"L1": []}, "range of L1 is empty"),
        ({"L1": 3}, "must be a list or array, not 3"),
        ({"L1": "3:12:4"}, "must be a list or array"),
        ({"L1": [3, np.nan, 4]}, "L1 must be a number from 1 to 50, not nan"),
        ({"L1": [True]}, "not true"),
        ({"L1": np.full((2, 2), 3)}, "L1 must be a number"),
        ({"points": [20.5]}, "points must be a whole number"),
        ({"L1": [3] * 1001, "L2": [3] * 1000}, "Too many cells"),
        ({"L1": itertools.count(1)}, "Too many cells"),
    ],
)
def test_bad_values_are_refused(vary, words, tmp_path):
    with pytest.raises(ScenarioError, match=words):
        sweep(SCENARIO, vary, out=tmp_path / "m.csv")
    assert not any(tmp_path.iterdir())


def test_arguments_of_the_wrong_kind_are_explained(tmp_path):
    with pytest.raises(TypeError, match=r"socialfield\.load"):
        sweep("compromise", VARY)
    with pytest.raises(TypeError, match="vary must be like"):
        sweep(SCENARIO, ["L1=3:12:4"])
    with pytest.raises(SocialFieldError, match="there is no folder"):
        sweep(SCENARIO, VARY, out=tmp_path / "missing" / "m.csv")


def test_progress_goes_to_standard_error_unless_it_is_off(capsys):
    sweep(SCENARIO, VARY)
    assert "12/12" in capsys.readouterr().err
    sweep(SCENARIO, VARY, progress=False)
    assert capsys.readouterr() == ("", "")


def test_memory_grows_by_far_less_than_a_frame_for_each_cell(monkeypatch):
    monkeypatch.setattr("socialfield.parallel.cores.usable_cores", lambda: 1)

    def peak(cells):
        tracemalloc.start()
        sweep(load("compromise"), {"L1": np.linspace(8, 12, cells)}, progress=False)
        highest = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return highest

    peak(1)
    assert peak(330) - peak(30) < 300 * 2 * 96 * 8


@pytest.mark.usefixtures("_two_cores")
def test_without_the_compiled_engine_only_the_lines_long_time_limit_is_refused(
    monkeypatch, tmp_path
):
    compiled = sweep(SCENARIO, {"L1": [3, 12]})
    monkeypatch.setenv("SOCIALFIELD_ENGINE", "scipy")
    assert sweep(SCENARIO, {"L1": [3, 12]})["overlap"] == pytest.approx(
        compiled["overlap"], abs=1e-3
    )
    assert sweep(load("pitchfork"), {"kappa11": [0]}, long_time=True)["regime"][0] == "balance"
    with pytest.raises(SimulationError, match="A long-time limit needs the compiled engine"):
        sweep(SCENARIO, VARY, long_time=True, out=tmp_path / "m.csv")
    assert not any(tmp_path.iterdir())


def test_other_line_endings_are_not_other_code(tmp_path):
    def version(folder, text):
        (tmp_path / folder / "models").mkdir(parents=True)
        (tmp_path / folder / "models/rates.py").write_bytes(text)
        return code_version(tmp_path / folder)

    assert version("lf", b"a = 1\n") == version("crlf", b"a = 1\r\n") != version("new", b"a = 2\n")


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import socialfield\nprint('once')\n"
        "print(len(socialfield.sweep(socialfield.load('compromise'), {'L1': [3, 4, 5]})))"
    )
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert done.stdout.split() == ["once", "3"], done.stderr
