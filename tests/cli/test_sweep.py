import csv
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import typer.main

import socialfield
from socialfield.cli.main import app
from socialfield.models.registry import MODELS, model_named
from socialfield.phases.cells import Evaluator
from socialfield.phases.grid import MAX_CELLS
from tests.manual import ROOT, text_of

pytestmark = pytest.mark.usefixtures("_two_cores")

PAGE = text_of("docs/reference/sweeps.md")

# So that the sweep is still at work when the signal comes, on any computer.
SLOWED_DOWN = """
import time
from socialfield.cli.main import main
from socialfield.parallel import cores
from socialfield.phases.cells import Evaluator
cores.usable_cores = lambda: 2
at = Evaluator.at
Evaluator.at = lambda *given: time.sleep(0.2) or at(*given)
main()
"""


def files_here():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize("flag", ["", "--long-time"])
def test_the_command_writes_what_the_function_does(command, flag):
    ranges = "--vary L1=3:12:3 --vary R=0,5:1,5:2"
    outcome = command(f"sweep compromise {ranges} --set points=32 {flag} --out m.csv")
    assert outcome[:2] == (0, "Wrote 6 cells to m.csv\n")
    assert "6/6" in outcome.err
    scenario = socialfield.load("compromise").with_values(points=32)
    vary = {"L1": np.linspace(3, 12, 3), "R": [0.5, 1.5]}
    socialfield.sweep(scenario, vary, long_time=bool(flag), out="f.csv")
    assert files_here() == dict.fromkeys(["m.csv", "f.csv"], Path("f.csv").read_bytes())


def test_failed_cells_are_counted_and_explained(command, monkeypatch):
    monkeypatch.setattr(
        "socialfield.models.line.frames.budget_of", lambda s: 9 if s.range == 2 else 1e6
    )
    outcome = command("sweep compromise --vary R=2:3:2 --no-progress --out m.csv")
    assert (outcome.status, outcome.err) == (0, "")
    assert "1 of them failed" in outcome.out
    failed, fine = csv.DictReader(Path("m.csv").read_text().splitlines())
    assert (failed["regime"], failed["overlap"], fine["note"]) == ("failed", "", "")
    assert "could not be integrated" in failed["note"]


@pytest.mark.usefixtures("_no_work")
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("", "--vary"),
        ("--vary L3=3:12:4", "only 2 groups"),
        ("--vary indifference1=3:12:4", "Did you mean 'L1'?"),
        ("--vary L1=0:12:4", "L1 must be a number from 1 to 50, not 0."),
        ("--vary L1=3:80:64", "not 80."),
        ("--vary L1=-1e308:1e308:4", "L1 must be a number"),
        ("--vary points=20:21:3", "points must be a whole number"),
        ("--vary points=20:2000:2 --set frames=10001", "Use fewer frames or points"),
        ("--vary L1=3:12:4 --vary L1=4:5:2", "L1 is varied twice"),
        ("--vary L1=3:12:0", "is empty"),
        ("--vary L1=12:3:4", "is empty"),
        ("--vary L1=3:3:4", "is empty"),
        ("--vary L1=3:12:1", "not the step"),
        ("--vary L1=3:12:1e15", "Too many cells"),
        ("--vary L1=3:12:2000 --vary L2=3:12:2000", "Too many cells"),
        *(
            (f"--vary {text}", "NAME=LOW:HIGH:COUNT")
            for text in (
                "L1",
                "=3:4:5",
                "L1=3:12",
                "L1=3::4",
                "L1=a:b:4",
                "L1=3:inf:4",
                "L1=3:9:.5",
            )
        ),
        ("--vary L1=3:12:4 --out m.npz", "must end in .csv"),
        ("--vary L1=3:12:4 --out missing/m.csv", "no folder"),
        ("--vary L1=3:12:4 --scheduler ''", "must be like tcp://HOST:8786"),
        ("--vary L1=3:12:4 --scheduler 127.0.0.1", "must be like tcp://HOST:8786"),
        ("--vary L1=3:12:4 --scheduler tcp://127.0.0.1:99999", "must be like tcp://HOST:8786"),
    ],
)
def test_bad_input_gets_one_line_and_touches_nothing(command, arguments, words):
    Path("m.csv").write_text("old")
    outcome = command(f"sweep compromise --out m.csv {arguments}")
    assert outcome.is_refusal_with(words), outcome
    assert files_here() == {"m.csv": b"old"}


@pytest.mark.usefixtures("_no_work")
@pytest.mark.parametrize("has_extra", [True, False])
def test_a_scheduler_that_cannot_be_used_gets_one_line(command, monkeypatch, has_extra):
    with socket.create_server(("127.0.0.1", 0)) as freed:
        address = f"tcp://127.0.0.1:{freed.getsockname()[1]}"
    if not has_extra:
        monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = command(f"sweep compromise --vary L1=3:12:4 --scheduler {address} --out m.csv")
    words = f"Cannot reach a Dask scheduler at '{address}'" if has_extra else "socialfield[cluster]"
    assert outcome.is_refusal_with(words)
    assert files_here() == {}


def test_a_port_where_nobody_answers_gets_one_line(command, monkeypatch):
    monkeypatch.setattr("socialfield.parallel.cluster._KNOCK_SECONDS", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        outcome = command(f"sweep compromise --vary L1=3:12:4 --scheduler {address} --out m.csv")
    assert outcome.is_refusal_with("Cannot reach a Dask scheduler")
    assert files_here() == {}


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_a_stopped_sweep_resumes(command, monkeypatch, name):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    line = "sweep compromise --vary L1=3:12:10 --vary L2=3:12:10 --set points=48 --out"
    assert command(f"{line} clean.csv").status == 0
    journal = Path("m.csv.journal")
    arguments = [sys.executable, "-c", SLOWED_DOWN, *line.split(), "m.csv"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (journal.exists() and b"}" in journal.read_bytes()):
            time.sleep(0.005)
        process.send_signal(getattr(signal, name))
        said = process.communicate()[1]
    if name == "SIGINT":
        assert process.returncode == 130
        assert said.endswith("Run the same command again to resume.\n")
    assert not Path("m.csv").exists()

    whole_lines = [line for line in journal.read_text().splitlines() if line.endswith("}")]
    kept, computed = "".join(whole_lines).count(":["), []
    at = Evaluator.at
    monkeypatch.setattr(Evaluator, "at", lambda *given: computed.append(1) or at(*given))
    assert command(f"{line} m.csv").status == 0
    assert 0 < kept == 100 - len(computed)
    assert files_here() == dict.fromkeys(["m.csv", "clean.csv"], Path("clean.csv").read_bytes())


def test_the_page_has_every_option_column_and_limit():
    options = typer.main.get_command(app).commands["sweep"].params
    expected = [f"| `{flag}" for option in options for flag in option.opts if "--" in flag]
    swept = filter(None, (model_named(name).sweeps for name in MODELS))
    columns = ["regime", "note", *(name for sweeps in swept for name in sweeps.measures)]
    expected += [*(f"| `{name}` |" for name in columns), f"{MAX_CELLS:,} cells"]
    assert [words for words in expected if words not in PAGE] == []
