"""A model of one's own is a few definitions and one line in the registry."""

import math
import os
import threading
from typing import Annotated, Literal

import numpy as np
import pytest
from scipy.integrate import LSODA

import socialfield
from socialfield.dashboard.factory import create_app
from socialfield.dashboard.packing import MEDIA_TYPE, words_of
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.models import registry
from socialfield.models.interface import Display, Model
from socialfield.models.result import Result
from socialfield.models.sweeping import Cell, Measure, Sweeps
from socialfield.parallel import cores
from socialfield.parallel.batches import share_out
from socialfield.phases.cells import Evaluator
from socialfield.phases.checkpoint import Checkpoint
from socialfield.phases.grid import grid_of
from socialfield.scenario.base import Scenario
from socialfield.scenario.parameters import Parameter
from socialfield.scenario.quantities import Quantity
from socialfield.scenario.timeline import frame_times, segments
from socialfield.solvers.problem import solve
from socialfield.solvers.scipy_ode import Method, ode_problem

RATE = Quantity("Rate", 0.01, 10, "How often somebody changes.", slider=(0.01, 2, 0.01))


class NewsScenario(Scenario):
    """People hear some news and forget it: dp/dt = hearing (1 - p) - forgetting p."""

    model: Literal["news"] = "news"
    hearing: Annotated[float, RATE]
    forgetting: Annotated[float, RATE]

    @property
    def names(self):
        return ("Everyone",)

    @property
    def frame_shape(self):
        return {"groups": 1, "states": 2}

    @property
    def parameters(self):
        keys = {"h": "hearing", "f": "forgetting"}
        return {symbol: Parameter(symbol, (key,), RATE, key) for symbol, key in keys.items()}


class NewsResult(Result):
    def arrays(self):
        return {"t": self.t, "P": self.P}

    def columns(self):
        return {"state": ["aware", "unaware"]}, {"P": self.P}


def simulate_news(scenario):
    def rhs_of(now):
        return lambda t, p: (now.hearing * p[0, 1] - now.forgetting * p[0, 0]) * np.array([[1, -1]])

    start, t = np.array([[0.0, 1.0]]), frame_times(scenario)
    problem = ode_problem(start, segments(scenario), rhs_of, Method(LSODA, 1e-9, 1e-12, 1e4))
    return NewsResult(scenario, t, solve(problem, t).frames)


def display(result):
    aware, screen = result.P[:, 0, 0], Animation()
    screen.add_panel("Aware", style.time_axis(result.t[-1]), style.axis("Share", range=[0, 1]))
    screen.add(0, x=result.t, y=aware, mode="lines")
    screen.add_cursor(0, result.t, [0, 1])
    return Display(result.t, [screen], ("News", f"{aware[-1]:.0%} have heard it."))


def cell_of(scenario, long_time, complete):
    aware = simulate_news(scenario.with_values(duration=1e4) if long_time else scenario).P[-1, 0, 0]
    return Cell("known" if aware > 0.5 else "obscure", {"aware": aware, "pid": os.getpid()})


NEWS = Model(
    NewsScenario,
    simulate_news,
    display,
    sweeps=Sweeps(
        cell_of,
        regimes={"known": "#5cc4a6", "obscure": "#eedd88"},
        measures={"aware": Measure("Share that is aware", (0, 1)), "pid": Measure("Process")},
    ),
)
DATA = {"model": "news", "hearing": 1, "forgetting": 0.5, "duration": 4}
CHANGED = DATA | {"changes": [{"at": 1.5, "set": {"h": 0.1}}]}
VARY = {"h": [0.2, 0.9, 2], "f": [0.5, 1]}
H, F = (each.ravel() for each in np.meshgrid(*VARY.values(), indexing="ij"))


@pytest.fixture(autouse=True)
def _registered(monkeypatch):
    monkeypatch.setitem(registry.MODELS, "news", f"{__name__}:NEWS")


def exact(start, hearing, forgetting, t):
    limit = hearing / (hearing + forgetting)
    return limit + (start - limit) * np.exp(-(hearing + forgetting) * t)


def test_it_loads_saves_and_explains_bad_values(tmp_path):
    scenario = socialfield.load(CHANGED)
    socialfield.save(scenario, tmp_path / "news.toml")
    assert socialfield.load(tmp_path / "news.toml") == scenario
    with pytest.raises(socialfield.ScenarioError, match=r"from 0\.01 to 10, not 11"):
        scenario.with_values(h=11)


def test_it_runs_through_a_timed_change_and_plots():
    result = socialfield.simulate(socialfield.load(CHANGED))
    t, at_the_change = result.t, exact(0, 1, 0.5, 1.5)
    aware = np.where(t < 1.5, exact(0, 1, 0.5, t), exact(at_the_change, 0.1, 0.5, t - 1.5))
    assert result.P[:, 0, 0] == pytest.approx(aware, abs=1e-7)
    assert f"{aware[-1]:.0%} have".replace("%", "&#37;") in result.figure().layout.title.text


@pytest.mark.usefixtures("_two_cores")
@pytest.mark.parametrize("long_time", [False, True])
def test_it_sweeps_with_its_own_columns_and_colours(long_time, tmp_path):
    out = tmp_path / "m.csv"
    table = socialfield.sweep(socialfield.load(DATA), VARY, long_time=long_time, out=out)
    assert table["aware"] == pytest.approx(exact(0, H, F, math.inf if long_time else 4), abs=1e-7)
    assert table["regime"].tolist() == np.where(H > F, "known", "obscure").tolist()
    assert out.read_text().startswith("h,f,regime,aware,pid,note,version\n")
    legend = {trace.name: trace.marker.color for trace in table.figure().data[1:]}
    assert legend == NEWS.sweeps.regimes


def test_its_measures_outlast_an_interruption(tmp_path):
    grid = grid_of(socialfield.load(DATA), VARY.items())
    first, second = (Checkpoint(tmp_path / "m.csv", grid, False) for _ in range(2))
    assert not list(first.recover())
    first.record({3: Cell("known", {"aware": 0.7, "pid": 1}, "a note")})
    (cells,) = second.recover()
    assert cells[3].row(["aware", "pid"]) == ("known", 0.7, 1, "a note")


def test_it_sweeps_in_new_interpreters_whose_registry_lacks_it(monkeypatch):
    at, heard = Evaluator.at, threading.Event()

    def listening(*arguments):
        for cells in share_out(*arguments):
            heard.set()
            yield cells

    # The cells of this process wait, so the first to arrive are a worker's.
    monkeypatch.setattr(Evaluator, "at", lambda *given: heard.wait(120) and at(*given))
    monkeypatch.setattr("socialfield.phases.sweep.share_out", listening)
    monkeypatch.setattr(cores, "can_fork", lambda: False)
    monkeypatch.setattr(cores, "usable_cores", lambda: 3)
    table = socialfield.sweep(socialfield.load(DATA), VARY)
    assert set(table["pid"]) - {os.getpid()}
    assert table["aware"] == pytest.approx(exact(0, H, F, 4), abs=1e-7)


def test_the_server_sends_its_animation():
    client = create_app().server.test_client()
    reply = client.post("/api/run", json=DATA, headers={"Accept": MEDIA_TYPE})
    animation = words_of(reply.data)
    assert animation["summary"] == ["News", "67% have heard it."]
    (screen,) = animation["screens"]
    assert screen["frames"] == 201
    assert screen["traces"][0]["y"][-1] == pytest.approx(exact(0, 1, 0.5, 4), abs=1e-4)
