import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from socialfield import SocialFieldError, load, sweep
from socialfield.models.line import model
from socialfield.phases.cells import Evaluator
from socialfield.phases.checkpoint import Checkpoint
from socialfield.phases.grid import grid_of

pytestmark = pytest.mark.usefixtures("_two_cores")

OUT, JOURNAL = Path("m.csv"), Path("m.csv.journal")
SCENARIO = load("mutual-sympathy").with_values(points=24)
SWEEP = {"scenario": SCENARIO, "vary": {"L1": range(3, 13)}}
KEPT = 4
STORED = Path(__file__).parent / "release_0.1.0"


@pytest.fixture(autouse=True)
def _a_line_for_each_cell(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("socialfield.phases.cells.BATCH_SECONDS", 0)


@pytest.fixture
def finish(monkeypatch):
    """Run a sweep, check that its file is as from a clean start, and count the cells computed."""
    computed, at = [], Evaluator.at

    def counted(evaluator, place):
        computed.append(place)
        return at(evaluator, place)

    def run(**changes):
        sweep(**SWEEP | changes, out="clean.csv")
        monkeypatch.setattr(Evaluator, "at", counted)
        sweep(**SWEEP | changes, out=OUT)
        assert OUT.read_bytes() == Path("clean.csv").read_bytes()
        assert not JOURNAL.exists()
        return len(computed)

    return run


def interrupt(**changes):
    record, lines = Checkpoint.record, []

    def until_ctrl_c(journal, cells):
        if len(lines) == KEPT:
            raise KeyboardInterrupt
        lines.append(record(journal, cells))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Checkpoint, "record", until_ctrl_c)
        with pytest.raises(KeyboardInterrupt):
            sweep(**SWEEP | changes, out=OUT)


def test_finished_cells_are_not_computed_again(finish):
    OUT.write_text("old")
    interrupt()
    assert OUT.read_text() == "old"
    assert finish() == 10 - KEPT


@pytest.mark.parametrize("lost", [1, 2, 30])
def test_a_torn_line_costs_only_its_own_cells(finish, lost):
    interrupt()
    JOURNAL.write_bytes(JOURNAL.read_bytes()[:-lost])
    interrupt()
    assert finish() == 10 - 2 * KEPT + 1


def test_a_damaged_line_is_not_believed(finish):
    interrupt()
    JOURNAL.write_bytes(JOURNAL.read_bytes().replace(b",0.", b",9.", 1) + b"\n\xff\0\0")
    assert finish() == 10 - KEPT + 1


@pytest.mark.parametrize("length", [0, 5, 40])
def test_a_torn_heading_starts_afresh(finish, length):
    interrupt()
    JOURNAL.write_bytes(JOURNAL.read_bytes()[:length])
    assert finish() == 10


@pytest.mark.parametrize(
    "changes",
    [
        {"scenario": SCENARIO.with_values(R=2)},
        {"vary": {"L1": range(4, 14)}},
        {"vary": {"L2": range(3, 13)}},
        {"long_time": True},
    ],
)
def test_the_journal_of_another_sweep_is_not_used(finish, changes, caplog):
    interrupt()
    assert finish(**changes) == 10
    assert "Starting afresh" in caplog.text


def test_lines_that_another_sweep_adds_are_not_used(finish):
    interrupt(long_time=True)
    strays = JOURNAL.read_bytes().partition(b"\n")[2]
    interrupt()
    JOURNAL.write_bytes(JOURNAL.read_bytes() + strays)
    assert finish() == 10 - KEPT


def raise_the_version(monkeypatch):
    newer = replace(
        model.LINE,
        sweeps=replace(model.LINE.sweeps, version=model.LINE.sweeps.version + 1, still_holds=None),
    )
    monkeypatch.setattr(model, "LINE", newer)


def test_the_journal_of_other_results_is_not_used(finish, monkeypatch):
    interrupt()
    raise_the_version(monkeypatch)
    assert finish() == 10


def as_version_1(monkeypatch):
    sweeps = replace(model.LINE.sweeps, version=1, still_holds=None)
    monkeypatch.setattr(model, "LINE", replace(model.LINE, sweeps=sweeps))


def test_of_an_earlier_version_only_the_cells_that_may_have_changed_are_computed_again(finish):
    following = {"scenario": load("trendsetters"), "vary": {"L1": [9.5, 3]}}
    with pytest.MonkeyPatch.context() as patch:
        as_version_1(patch)
        grid = grid_of(following["scenario"], following["vary"].items())
        journal = Checkpoint(OUT, grid, False)
        list(journal.recover())
        cells = [
            model.LINE.sweeps.cell(grid.scenario.with_values(L1=L), False, True) for L in (9.5, 3)
        ]
        journal.record(dict(enumerate(cells)))
    assert [cell.regime for cell in cells] == ["following", "two camps"]
    assert finish(**following) == 1


def test_the_identity_of_a_sweep_stays_from_release_to_release(monkeypatch):
    as_version_1(monkeypatch)
    interrupt()
    identity = "94c7e335b484fad27b027030ffac7d30125942bab9f89475d44b54437303ecf2"
    assert JOURNAL.read_text().startswith(f"socialfield sweep journal 1 {identity}\n")


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("line", {}),
        (
            "weidlich-haag",
            {"scenario": load("fashion-cycle"), "vary": {"kappa11": [0, 0.5, 1, 1.5, 2, 3]}},
        ),
    ],
)
def test_a_journal_of_the_first_release_resumes(name, changes, monkeypatch):
    expected = sweep(**SWEEP | changes)
    shutil.copy(STORED / f"{name}.csv.journal", JOURNAL)
    computed, at = [], Evaluator.at
    monkeypatch.setattr(Evaluator, "at", lambda *given: computed.append(1) or at(*given))
    table = sweep(**SWEEP | changes, out=OUT)
    assert len(computed) == len(table) - KEPT
    for key, column in expected.columns.items():
        if column.dtype == object:
            assert table[key].tolist() == column.tolist()
        else:
            assert table[key] == pytest.approx(column, rel=1e-4, nan_ok=True)


def test_a_journal_of_the_first_release_takes_more_cells_until_the_results_change(monkeypatch):
    shutil.copy(STORED / "line.csv.journal", JOURNAL)
    interrupt()
    grid = grid_of(SCENARIO, SWEEP["vary"].items())
    assert len(list(Checkpoint(OUT, grid, False).recover())) == 2 * KEPT
    shutil.copy(STORED / "line.csv.journal", JOURNAL)
    raise_the_version(monkeypatch)
    assert not list(Checkpoint(OUT, grid, False).recover())


def test_the_journal_of_another_format_is_not_used(finish, monkeypatch):
    interrupt()
    monkeypatch.setattr("socialfield.phases.checkpoint.FORMAT_VERSION", 2)
    assert finish() == 10


def test_a_table_that_cannot_be_written_keeps_its_journal(finish):
    def full(*_):
        raise OSError("the disk is full")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("socialfield.phases.sweep.csv_lines", full)
        with pytest.raises(SocialFieldError, match="the disk is full"):
            sweep(**SWEEP, out=OUT)
    assert finish() == 0


def test_another_file_of_that_name_is_left_alone():
    JOURNAL.write_text("Dear diary")
    with pytest.raises(SocialFieldError, match="no sweep's journal"):
        sweep(**SWEEP, out=OUT)
    assert JOURNAL.read_text() == "Dear diary"
    assert not OUT.exists()
