from pathlib import Path

import pytest

from socialfield import SocialFieldError, load, sweep
from socialfield.models.line.sweep import examine
from socialfield.phases.checkpoint import Journal

pytestmark = pytest.mark.usefixtures("_two_cores")

OUT, JOURNAL = Path("m.csv"), Path("m.csv.journal")
SCENARIO = load("mutual-sympathy").with_values(points=24)
SWEEP = {"scenario": SCENARIO, "vary": {"L1": range(3, 13)}}
KEPT = 4


@pytest.fixture(autouse=True)
def _a_line_for_each_cell(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("socialfield.phases.job.SHIFT_SECONDS", 0)


@pytest.fixture
def finish(monkeypatch):
    """Run a sweep, check that its file is as from a clean start, and count the cells computed."""
    computed = []

    def counted(scenario, *arguments, **options):
        computed.append(scenario)
        return examine(scenario, *arguments, **options)

    def run(**changes):
        sweep(**SWEEP | changes, out="clean.csv")
        monkeypatch.setattr("socialfield.phases.job.examine", counted)
        sweep(**SWEEP | changes, out=OUT)
        assert OUT.read_bytes() == Path("clean.csv").read_bytes()
        assert not JOURNAL.exists()
        return len(computed)

    return run


def interrupt(**changes):
    record, lines = Journal.record, []

    def until_ctrl_c(journal, cells):
        if len(lines) == KEPT:
            raise KeyboardInterrupt
        lines.append(record(journal, cells))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Journal, "record", until_ctrl_c)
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


def test_the_journal_of_another_engine_is_not_used(finish, monkeypatch):
    interrupt()
    for module in ("job", "sweep"):
        monkeypatch.setattr(f"socialfield.phases.{module}.CODE_VERSION", "newer")
    assert finish() == 10


def test_the_journal_of_another_format_is_not_used(finish, monkeypatch):
    interrupt()
    monkeypatch.setattr("socialfield.phases.checkpoint.JOURNAL_VERSION", 2)
    assert finish() == 10


def test_a_table_that_cannot_be_written_keeps_its_journal(finish):
    def full(*_):
        raise OSError("the disk is full")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("socialfield.phases.sweep.write_csv", full)
        with pytest.raises(SocialFieldError, match="the disk is full"):
            sweep(**SWEEP, out=OUT)
    assert finish() == 0


def test_another_file_of_that_name_is_left_alone():
    JOURNAL.write_text("Dear diary")
    with pytest.raises(SocialFieldError, match="no sweep's journal"):
        sweep(**SWEEP, out=OUT)
    assert JOURNAL.read_text() == "Dear diary"
    assert not OUT.exists()
