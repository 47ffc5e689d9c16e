import re

import numpy as np
import pytest

from socialfield import SimulationError, load, simulate
from socialfield.models.plane import simulate as plane
from socialfield.models.plane.equations import rates_of
from socialfield.models.plane.simulate import Plan, plan_for
from socialfield.models.registry import from_mapping
from socialfield.solvers.compiled import band
from socialfield.solvers.lattice import FokkerPlanck


def on_a_line(groups, **keys):
    """A run of the plane in one dimension, and the same by the line's own engine."""
    keys = {"range": 2, "points": 160, "frames": 21, "duration": 300} | keys
    vectors = [group | {"preferred": [group["preferred"]]} for group in groups]
    ours = simulate(from_mapping(keys | {"model": "plane", "groups": vectors}))
    return ours, simulate(from_mapping(keys | {"groups": groups}))


def in_space(n, groups=2, **keys):
    group = {"preferred": [1] * n, "indifference": 8, "avoidance": 1, "spontaneous": 1}
    data = {"model": "plane", "range": 2, "duration": 100, "groups": [group] * groups}
    return from_mapping(data | {"sympathy": np.eye(groups).tolist()} | keys)


@pytest.mark.parametrize(("equation", "L"), [("boltzmann", 1), ("fokker-planck", 1.5)])
def test_the_firmest_groups_agree_with_the_line(equation, L):
    first = {"preferred": 0.3, "indifference": L, "spontaneous": 0.02}
    second = {"preferred": 0.75, "indifference": 2, "spontaneous": 0.02, "avoidance": 1}
    ours, line = on_a_line([first, second], equation=equation, sympathy=[[1, 1], [0, 1]])
    assert np.abs(ours.P - line.P).sum(axis=2).max() < 3e-4


def test_far_tails_keep_their_size_through_a_timed_change():
    groups = [{"preferred": 0.1, "indifference": 3}, {"preferred": 0.25, "indifference": 5}]
    changes = [{"at": 150, "set": {"L1": 8}}]
    ours, line = on_a_line(groups, sympathy=[[1, 0], [0, 1]], changes=changes)
    tail = (line.P[-1, 0] > 1e-60) & (line.P[-1, 0] < 1e-20)
    assert tail.any()
    assert np.log(ours.P[-1, 0, tail]) == pytest.approx(np.log(line.P[-1, 0, tail]), rel=0.01)


@pytest.mark.parametrize(("moved_to", "regrows"), [(0.8, True), (0.1, False)])
def test_a_peak_that_regrows_from_a_thin_tail_is_flagged(moved_to, regrows):
    groups = [{"preferred": [0.1], "indifference": 2}]
    changes = [{"at": 100, "set": {"x1_1": moved_to}}]
    keys = {"model": "plane", "range": 2, "duration": 600, "points": 60, "sympathy": [[1]]}
    result = simulate(from_mapping(keys | {"groups": groups, "changes": changes}))
    assert ["wrong time" in caution for caution in result.cautions] == [True] * regrows


def test_the_firmest_group_in_the_plane_rests_at_exp_2U():
    group = {"preferred": [0.45, 0.6], "indifference": 1, "imitation": 0, "spontaneous": 50}
    result = simulate(in_space(2, 1, points=20, duration=1e4).with_values(groups=[group]))
    expected = np.exp(-(((result.x - (0.45, 0.6)) * 20) ** 2).sum(axis=1))
    assert np.abs(result.P[-1, 0] - expected / expected.sum()).sum() < 1e-4
    assert all(np.isfinite(array).all() for array in result.arrays().values())


def test_both_preconditioners_of_the_fokker_planck_equation_agree(monkeypatch):
    scenario = load("plane-avoidance").with_values(equation="fokker-planck", points=20, L1=3.5)
    found = []
    for is_banded in (True, False):
        monkeypatch.setattr(plane, "plan_for", lambda _, banded=is_banded: Plan(banded, 1e-6, 0, 1))
        found.append(simulate(scenario).P)
    assert np.abs(found[0] - found[1]).sum(axis=2).max() < 1e-4


@pytest.mark.parametrize(("n", "points", "liking"), [(1, 9, 0), (2, 7, 0), (2, 7, 1), (3, 4, 0)])
def test_the_band_matrix_is_the_derivative_of_the_fluxes(n, points, liking):
    group = {"preferred": [0.3] * n, "indifference": 9, "imitation": 0}
    # In each group one process acts alone, so that K / Q does not depend on p.
    groups = [group | {"avoidance": 20, "spontaneous": liking}, group | {"spontaneous": 5}]
    scenario = in_space(n, points=points).with_values(groups=groups, s12=liking)
    system = FokkerPlanck(rates_of(scenario), is_local=False)
    p, change = np.random.default_rng(0).random((2, 2, points**n)) ** 3 + 1e-3
    response = (system.rhs(p + 1e-7 * change) - system.rhs(p - 1e-7 * change)) / 2e-7
    assert system.preconditioner(p, 0.3)(change - 0.3 * response) == pytest.approx(change, abs=1e-6)


@pytest.mark.parametrize("reach", [1, 4, 7])
def test_a_band_is_solved_like_a_full_matrix(reach):
    random, matrix = np.random.default_rng(0), band.unit_band(20, reach)
    full = np.triu(np.tril(random.random((20, 20)), reach), -reach) / (2 * reach)
    rows, columns = np.nonzero(full)
    matrix.entries[matrix.width + rows, matrix.width + columns - rows] += full[rows, columns]
    band.factorise(matrix)
    values = random.random(20)
    assert band.solve(matrix, values) == pytest.approx(np.linalg.solve(np.eye(20) + full, values))


@pytest.mark.parametrize("equation", ["boltzmann", "fokker-planck"])
def test_the_hardest_position_of_the_sliders_is_allowed(equation):
    group = {"preferred": [1, 1], "indifference": 3, "imitation": 5, "avoidance": 5, "size": 10}
    scenario = in_space(2, 4, equation=equation, range=4, duration=600)
    assert plan_for(scenario.with_values(groups=[group | {"spontaneous": 5}] * 4))


@pytest.mark.parametrize(
    ("n", "keys"),
    [
        (4, {"points": 8, "range": 20}),
        (3, {"points": 20, "equation": "fokker-planck"}),
        (2, {"points": 80, "equation": "fokker-planck"}),
    ],
)
@pytest.mark.parametrize("later", [False, True])
def test_a_refusal_comes_before_any_step_and_names_what_is_allowed(n, keys, later, monkeypatch):
    def with_indifference(L):
        scenario = in_space(n, **keys)
        if later:
            return scenario.with_values(changes=[{"at": 50, "set": {"L2": L}}])
        return scenario.with_values(L2=L)

    monkeypatch.delattr(plane, "_system_of")
    with pytest.raises(SimulationError, match=r"L2 = 1 makes") as refusal:
        simulate(with_indifference(1))
    least = float(re.findall(r"at least ([\d.]+)\.", str(refusal.value))[0])
    assert plan_for(with_indifference(least))
    with pytest.raises(SimulationError):
        plan_for(with_indifference(least - 0.1))


def test_too_long_a_run_is_told_a_duration_that_is_allowed():
    scenario = load("plane-followers")
    with pytest.raises(SimulationError, match=r"duration = 1e\+09 .* duration of 1e\+07 is"):
        simulate(scenario.with_values(duration=1e9))
    assert plan_for(scenario.with_values(duration=1e7))


def test_a_run_that_outgrows_its_budget_ends(monkeypatch):
    monkeypatch.setattr(plane, "plan_for", lambda _: Plan(False, 1e-4, 0, 1e8))
    with pytest.raises(SimulationError, match="could not be integrated past t"):
        simulate(load("plane-followers").with_values(L1=2))
