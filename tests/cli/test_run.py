import errno
import json
import os
from pathlib import Path

import numpy as np
import pytest

import socialfield
from socialfield.formats.result_files import WRITERS

SMALL = "run compromise --set frames=3 --set points=20"


def files_here():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def test_run_writes_what_the_library_computes(command):
    outcome = command("run trendsetters --out r.npz")
    assert (outcome.status, outcome.err) == (0, "")
    result = socialfield.simulate(socialfield.load("trendsetters"))
    with np.load("r.npz") as arrays:
        for name in "txPKQV":
            np.testing.assert_array_equal(arrays[name], getattr(result, name))


def test_settings_reach_the_scenario_and_the_later_wins(command):
    settings = "--set L1=3 --set L1=8,5 --set duration=auto --set equation=fokker-planck"
    assert command(f"run compromise {settings} --out r.npz").status == 0
    with np.load("r.npz") as arrays:
        stored = socialfield.load(json.loads(str(arrays["scenario"])))
    assert stored == socialfield.load("compromise").with_values(
        L1=8.5, duration="auto", equation="fokker-planck"
    )


def test_a_table_replaces_the_old_file_and_leaves_no_other(command):
    Path("r.CSV").write_text("old")
    assert command(f"{SMALL} --out r.CSV").status == 0
    (content,) = files_here().values()
    assert content.count(b"\n") == 1 + 3 * 2 * 20


@pytest.mark.usefixtures("_no_work")
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("compromize --out old.npz", "Did you mean 'compromise'?"),
        ("old.npz --out new.npz", "old.npz: The scenario is not valid TOML"),
        ("compromise --set L1=0 --out old.npz", "(L1) must be a number from 1 to 50, not 0."),
        ("compromise --set L1=nan --out old.npz", "not nan."),
        ("compromise --set L1=high --out old.npz", "not 'high'."),
        ("compromise --set L1 --out old.npz", "NAME=VALUE"),
        ("compromise --set L9=1 --out old.npz", "only 2 groups"),
        ("compromise --set points=1e9 --out old.npz", "from 2 to 2000"),
        ("compromise --out r.xlsx", "must end in .npz or .csv"),
        ("compromise --out ''", "must end in .npz or .csv"),
        ("compromise --out nowhere/r.npz", "there is no folder 'nowhere'"),
        ("compromise --out old.npz/r.npz", "there is no folder 'old.npz'"),
        ("compromise --out folder.csv", "it is a folder"),
        (f"compromise --out {'r' * 300}.npz", "Cannot write"),
        ("scenario.csv --out scenario.csv", "it is the input file"),
        ("'two\nlines.toml' --out old.npz", r"two\nlines.toml"),
    ],
    ids=lambda value: value[:40],
)
def test_bad_input_is_refused_before_any_work(command, arguments, words):
    Path("old.npz").write_text("kept as it is")
    Path("folder.csv").mkdir()
    socialfield.save(socialfield.load("compromise"), "scenario.csv")
    before = files_here()
    assert command(f"run {arguments}").is_refusal_with(words)
    assert files_here() == before


def full_disk(result, file):
    file.write(b"half")
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def ctrl_c(result, file):
    file.write(b"half")
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("writer", "status", "message"),
    [
        (full_disk, 1, f"Error: Cannot write 'r.npz': {os.strerror(errno.ENOSPC)}.\n"),
        (ctrl_c, 130, ""),
    ],
)
def test_a_write_that_stops_midway_keeps_the_old_file(
    command, monkeypatch, writer, status, message
):
    monkeypatch.setitem(WRITERS, ".npz", writer)
    Path("r.npz").write_bytes(b"old")
    outcome = command(f"{SMALL} --out r.npz")
    assert (outcome.status, outcome.err) == (status, message)
    assert files_here() == {"r.npz": b"old"}


def test_a_failed_run_writes_nothing(command, monkeypatch):
    def fail(scenario):
        raise socialfield.SimulationError("Use more points.")

    monkeypatch.setattr("socialfield.models.simulate.simulate", fail)
    assert command(f"{SMALL} --out r.npz").is_refusal_with("Use more points.")
    assert files_here() == {}


@pytest.mark.parametrize("is_first", [True, False])
def test_only_a_first_start_speaks_of_compiling(command, monkeypatch, is_first):
    monkeypatch.setattr("socialfield.solvers.engine.needs_compiling", lambda: is_first)
    assert ("Compiling" in command(f"{SMALL} --out r.npz").out) == is_first
