"""The server gives each run a bounded amount of work, which is counted and not timed."""

import numpy as np
import pytest

from socialfield import SimulationError, load, simulate
from socialfield.dashboard.factory import create_app
from socialfield.models.line import frames, memory
from socialfield.solvers import master_equation


def post(scenario):
    return create_app().server.test_client().post("/api/run", data=scenario.model_dump_json())


@pytest.mark.parametrize("values", [{}, {"memory": 3}], ids=str)
def test_on_the_line_the_servers_budget_does_not_bind_the_library(values, monkeypatch):
    monkeypatch.setitem(frames._LIMITS, "boltzmann", (1.2e6, 5e8, 2000))
    monkeypatch.setattr(memory, "_MOST_SERVED_WORK", 2000)
    scenario = load("compromise").with_values(duration=40, **values)
    reply = post(scenario)
    assert reply.status_code == 422
    assert "could not be integrated" in reply.json["message"]
    assert simulate(scenario).t[-1] == 40


def test_a_large_plane_with_many_changes_is_refused_before_any_work():
    changes = [{"at": at + 1, "set": {"L1": 9 + at % 2}} for at in range(60)]
    reply = post(load("plane-compromise").with_values(points=150, frames=3, changes=changes))
    assert reply.status_code == 422
    assert "may have 33 timed changes, not 60" in reply.json["message"]


def many(model, count):
    tastes = np.random.default_rng(0).random((2, count))
    data = {"model": model, "duration": 50, "frames": 3, "choices": [f"c{x}" for x in range(count)]}
    if model == "choices":
        groups = [
            {"utilities": each, "spontaneous": 0.05, "avoidance": 1} for each in tastes.tolist()
        ]
        return load(data | {"groups": groups, "sympathy": [[1, 0.7], [0.2, 1]]})
    groups = [{"preferences": each} for each in tastes.tolist()]
    return load(data | {"groups": groups, "coupling": [[2, -1], [1, 3]]})


@pytest.mark.parametrize("model", ["choices", "weidlich-haag"])
def test_more_choices_take_no_more_evaluations(model, monkeypatch):
    calls, rhs = [], master_equation.rhs_by_products
    monkeypatch.setattr(master_equation, "rhs_by_products", lambda *it: calls.append(1) or rhs(*it))
    simulate(many(model, 50))
    few = len(calls)
    simulate(many(model, 250))
    assert 0 < len(calls) - few < 1.5 * few


@pytest.mark.parametrize("model", ["choices", "weidlich-haag"])
def test_the_quick_way_for_many_choices_gives_the_run_of_the_definition(model):
    scenario = many(model, 45)
    # The user's own rates, even none, take the matrix w and differences for the Jacobian.
    plain = simulate(scenario, rates=np.zeros((2, 45, 45)))
    np.testing.assert_allclose(simulate(scenario).P, plain.P, rtol=1e-6)


def test_each_jacobian_of_many_choices_counts_for_what_it_costs(monkeypatch):
    calls, linearise = [], master_equation.linearise_choices
    monkeypatch.setattr(
        master_equation, "linearise_choices", lambda *it: calls.append(1) or linearise(*it)
    )
    monkeypatch.setattr(master_equation, "_MOST_WORK", 8000)
    with pytest.raises(SimulationError, match="fewer choices"):
        simulate(many("choices", 400).with_values(duration=1e9))
    assert len(calls) < 12


def test_the_timed_changes_of_a_cell_share_one_budget():
    changes = [{"at": 400 * (k + 1), "set": {"kappa12": 1 + k / 100}} for k in range(60)]
    scenario = load("fashion-cycle").with_values(changes=changes, duration=25_000)
    client = create_app().server.test_client()
    reply = client.post("/api/phases/preview?moment=end", data=scenario.model_dump_json())
    assert reply.status_code == 422
    assert "circles too often" in reply.json["message"]
