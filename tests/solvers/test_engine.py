"""With Numba, without it, and while it compiles."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack

import pytest

from benchmarks.sampling import slider_scenario
from socialfield import SimulationError, load, simulate, stationary_state
from socialfield.formats.presets import ALL_PRESETS
from socialfield.solvers import code_cache, engine
from tests import reference
from tests.mixtures import mixture
from tests.served import first_start

DETERMINISTIC = [name for name in ALL_PRESETS if not getattr(load(name), "has_individuals", False)]


@pytest.fixture
def by_scipy(monkeypatch):
    def run(scenario):
        with monkeypatch.context() as patch:
            patch.setenv(engine.SETTING, "scipy")
            result = simulate(scenario)
            result.arrays()  # the forces are computed at their first use
            return result

    return run


def python(program, **settings):
    command = [sys.executable, "-c", program]
    ran = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (0, "")
    return ran.stdout


@pytest.mark.parametrize("name", DETERMINISTIC)
def test_scipy_gives_every_deterministic_preset(name, by_scipy):
    assert reference.distance(by_scipy(load(name)).P, simulate(load(name)).P) < 1e-4


@pytest.mark.parametrize(
    "values",
    [
        {"equation": "fokker-planck"},
        {"equation": "fokker-planck", "memory": 0.5},
        {"duration": "auto"},
        {"changes": [{"at": 3, "set": {"L1": 2, "s12": 0}}]},
    ],
)
def test_scipy_gives_the_same_forces_and_fields(values, by_scipy):
    scenario = mixture(3, 20, **values)
    expected = simulate(scenario).arrays()
    for name, found in by_scipy(scenario).arrays().items():
        assert abs(found - expected[name]).max() < 1e-3 * abs(expected[name]).max(), name


def test_anywhere_on_the_sliders_scipy_is_right_or_refuses(by_scipy):
    refusals = []
    for seed in range(12):
        scenario = slider_scenario(seed, points=12, frames=21)
        try:
            assert reference.distance(by_scipy(scenario).P, simulate(scenario).P) < 1e-3
        except SimulationError as error:
            refusals.append(str(error))
    assert len(refusals) <= 2
    assert all("needs the compiled engine" in refusal for refusal in refusals)


def test_scipy_refuses_a_peak_that_regrows_from_too_deep_a_tail(by_scipy):
    group = {
        "preferred": 0.9,
        "indifference": 5,
        "start": {"shape": "gaussian", "center": 0.05, "width": 0.01},
    }
    scenario = load(
        {"range": 5, "sympathy": [[1]], "points": 3, "duration": 3000, "groups": [group]}
    )
    assert simulate(scenario).P[-1, 0, 0] < 0.01
    with pytest.raises(SimulationError, match="To be accurate, this run needs the compiled engine"):
        by_scipy(scenario)


@pytest.mark.parametrize(
    ("name", "values", "remedy"),
    [
        ("compromise", {"equation": "jumps"}, {"equation": "boltzmann"}),
        ("plane-followers", {"equation": "fokker-planck"}, {"equation": "boltzmann"}),
        ("one-sided-dislike", {"points": 2000, "duration": 1}, {"points": 500}),
    ],
)
def test_what_needs_numba_says_so_with_a_remedy_that_works(name, values, remedy, by_scipy):
    scenario = load(name).with_values(**values)
    with pytest.raises(
        SimulationError, match=r"compiled engine.*(Boltzmann-like|500).* without it"
    ):
        by_scipy(scenario)
    by_scipy(scenario.with_values(**remedy))


def test_a_stationary_state_says_that_it_needs_numba(monkeypatch):
    monkeypatch.setenv(engine.SETTING, "scipy")
    with pytest.raises(SimulationError, match="SOCIALFIELD_ENGINE=scipy switches it off"):
        stationary_state(load("compromise"))


@pytest.mark.parametrize(
    ("sabotage", "words"),
    [
        ("sys.modules['numba'] = sys.modules['llvmlite'] = None", "Numba is not installed"),
        ("sys.modules['numba'] = None", "Numba does not load"),
        ("importlib.metadata.version = lambda _: '0.59.1'", "not 0.59.1"),
    ],
)
def test_the_dashboard_plays_where_numba_is_missing_or_unfit(sabotage, words):
    program = f"""
import importlib.metadata, sys, dash, pydantic
{sabotage}
import app, socialfield
for name in "compromise", "small-crowd":
    reply = app.server.test_client().post("/api/run", data=socialfield.load(name).model_dump_json())
    print(reply.status_code, reply.is_json and reply.json["message"])
"""
    smooth, individuals = python(program).splitlines()
    assert smooth.startswith("200")
    assert individuals.startswith("422")
    assert words in individuals
    assert "conda-forge" in individuals


def test_a_first_start_plays_at_once_and_takes_the_compiled_code_when_it_is_there(tmp_path):
    smooth, individuals = (load(name).model_dump_json() for name in ("compromise", "small-crowd"))
    with first_start(tmp_path) as (server, finish_compiling):
        assert server.request("/api/run", smooth)[0] == 200
        status, _, reply = server.request("/api/run", individuals)
        assert status == 503
        assert "still being compiled" in json.loads(reply)["message"]
        finish_compiling()
        assert server.request("/api/run", individuals)[0] == 200


def test_a_server_compiles_into_a_temporary_folder_if_its_cache_cannot_be_written(
    tmp_path, monkeypatch
):
    (tmp_path / "socialfield").write_text("A file in the way stops even root.")
    monkeypatch.setattr(os, "environ", os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)})
    with ExitStack() as server:
        engine.prepare_in_background(server.callback)
        assert "still being compiled" in engine.obstacle()
        assert (temporary := code_cache.folder()).is_dir()
    assert not temporary.exists()


def test_nothing_is_compiled_after_the_engine_is_prepared():
    engine.prepare()
    assert not engine.needs_compiling()
    program = """
import socialfield
from socialfield.solvers import code_cache
code_cache.write = lambda name, _: print("compiled", name)
changes = [{"at": 5, "set": {"L1": 2}}]
changed = socialfield.load("polarization").with_values(changes=changes, duration=10)
for values in ({"equation": name} for name in ("boltzmann", "fokker-planck", "jumps", "langevin")):
    result = socialfield.simulate(changed.with_values(**values))
    result.figure(), result.K_by_source, result.K_by_process
socialfield.simulate(changed.with_values(duration="auto"))
socialfield.simulate(changed.with_values(equation="fokker-planck", memory=0.01, changes=[]))
socialfield.simulate(socialfield.load("plane-avoidance").with_values(equation="fokker-planck"))
socialfield.stationary_state(socialfield.load("compromise"))
print(sorted(code_cache._entries - set(code_cache.read("index").decode().split()) - {"index"}))
"""
    assert python(program) == "[]\n"
