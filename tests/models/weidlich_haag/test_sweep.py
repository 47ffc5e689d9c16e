import math

import numpy as np
import pytest

from socialfield import ScenarioError, load, simulate, sweep
from socialfield.models.sweeping import Span
from socialfield.models.weidlich_haag.equations import (
    Coefficients,
    coefficients_of,
    nullcline,
    rates_of,
    reduced_rhs,
    shares_of,
    steady_states,
)
from socialfield.models.weidlich_haag.figures import branches_of
from socialfield.models.weidlich_haag.sweep import cell_of
from socialfield.phases.bifurcation import Transition, sweep_both_ways
from socialfield.phases.cells import sweeps_of
from socialfield.phases.maps import maps_of
from socialfield.theory.boltzmann import gain_minus_loss

FOLD = 1.5 / math.sqrt(3) - math.atanh(1 / math.sqrt(3))  # the preference, at a coupling of 1.5


def transitions(name, span):
    found = sweep_both_ways(load(name), span)
    return [(t.before, t.after, t.value) for t in found if isinstance(t, Transition)]


def random_scenario(seed):
    random, count = np.random.default_rng(seed), 1 + seed % 2
    groups = [
        {"preferences": random.uniform(-1, 1, 2).tolist(), "spontaneous": random.uniform(0.1, 3)}
        for _ in range(count)
    ]
    coupling = random.uniform(-3, 3, (count, count)).tolist()
    return load("pitchfork").with_values(groups=groups, coupling=coupling)


def by_theory(scenario, m):
    p = shares_of(m, len(scenario.groups))
    return gain_minus_loss(rates_of(scenario).matrix(p), p) @ [1, -1]


@pytest.mark.parametrize("seed", range(20))
def test_the_reduced_equation_is_the_master_equation(seed):
    scenario, count = random_scenario(seed), 1 + seed % 2
    flow, m = coefficients_of(scenario), np.random.default_rng(seed).uniform(-1, 1, 2)
    assert reduced_rhs(flow)(m, 0)[:count] == pytest.approx(by_theory(scenario, m), rel=1e-12)
    for state in steady_states([flow])[0]:
        assert by_theory(scenario, state.m) == pytest.approx(0, abs=1e-9)
        steps = 1e-8 * np.eye(2)[:count]
        jacobian = [by_theory(scenario, state.m + step) / 1e-8 for step in steps]
        assert state.stable == (np.linalg.eigvals(jacobian).real.max() < 0)
    for a in range(2 * (count - 1)):
        inside = [m for m in nullcline(flow, a).T if np.abs(m).max() < 1]
        assert [by_theory(scenario, m)[a] for m in inside] == pytest.approx(
            [0] * len(inside), abs=1e-9
        )


def test_no_steady_state_is_missed():
    """The flow points inwards all round, so the indices of its rest points sum to 1."""
    random = np.random.default_rng(0)
    flows = [
        Coefficients(1, 1, *random.uniform(-1, 1, 2), *random.uniform(-5, 5, 4)) for _ in range(500)
    ]
    for flow, points in zip(flows, steady_states(flows), strict=True):
        kappa = np.reshape(flow[4:], (2, 2))
        signs = [np.linalg.det(np.eye(2) - kappa * (1 - np.square(p.m))) for p in points]
        assert np.sign(signs).sum() == 1


@pytest.mark.parametrize("name", ["hysteresis", "fashion-cycle"])
def test_a_cell_ends_where_the_general_engine_does(name):
    scenario = load(name).with_values(duration=12, spontaneous1=0.7, delta1_2=0.05)
    share = simulate(scenario).P[-1, 0, 0]
    assert cell_of(scenario, long_time=False).measures["share"] == pytest.approx(share, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "values", "regime"),
    [
        ("pitchfork", {"kappa11": 1}, "balance"),
        ("pitchfork", {"delta1_1": FOLD - 0.01}, "locked-in majority"),
        ("pitchfork", {"delta1_1": FOLD + 0.01}, "majority"),
        ("pitchfork", {"groups": [{"preferences": [0, 0]}]}, "unstable rest"),
        ("fashion-cycle", {}, "oscillating"),
        ("fashion-cycle", {"kappa11": 0.9, "kappa22": 0.9}, "balance"),
        ("fashion-cycle", {"kappa12": -1}, "opposed majorities"),
    ],
)
@pytest.mark.parametrize("complete", [False, True])
def test_long_time_regimes(name, values, regime, complete):
    assert cell_of(load(name).with_values(**values), True, complete).regime == regime


def test_the_stiffest_corner_comes_to_rest():
    stiffest = {"kappa11": 5, "delta1_1": 5, "delta1_2": -5, "spontaneous1": 100}
    cell = cell_of(load("fashion-cycle").with_values(**stiffest), long_time=False)
    assert (cell.regime, cell.measures["share"]) == ("opposed majorities", pytest.approx(1))


def test_a_short_run_is_still_moving():
    assert cell_of(load("pitchfork").with_values(duration=2), False).regime == "still moving"


def test_a_newborn_cycle_has_the_period_of_the_linear_equation():
    scenario = load("fashion-cycle").with_values(kappa11=1.005, kappa22=1.005)
    assert cell_of(scenario, True, complete=True).measures["period"] == pytest.approx(
        math.pi, rel=0.01
    )


def test_the_sweep_up_and_down_shows_hysteresis():
    assert transitions("pitchfork", Span("delta1_1", -0.5, 0.5)) == [
        ("No", "Yes", pytest.approx(FOLD, abs=1e-4)),
        ("Yes", "No", pytest.approx(-FOLD, abs=1e-4)),
    ]


def test_the_cycle_is_born_where_the_trace_vanishes():
    born = pytest.approx(0.8, abs=2e-3)
    assert transitions("fashion-cycle", Span("kappa11", 0, 1.5)) == [
        ("balance", "oscillating", born),
        ("oscillating", "balance", born),
    ]
    assert branches_of(load("fashion-cycle"), "kappa11", 0, 1.5).cycles == [(born, 1.5)]


def test_the_unstable_branch_joins_the_two_folds():
    lines = branches_of(load("pitchfork"), "delta1_1", -0.5, 0.5).lines
    assert sorted(line.stable for line in lines) == [False, True, True]
    (nodes,) = (line.nodes for line in lines if not line.stable)
    assert [nodes[0][0], nodes[-1][0]] == pytest.approx([-FOLD, FOLD], abs=2e-4)


def test_a_sweep_has_columns_of_its_own(tmp_path):
    out = tmp_path / "map.csv"
    table = sweep(load("pitchfork"), {"kappa11": [0.5, 1.5]}, long_time=True, out=out)
    assert table["share"] == pytest.approx([0.5, 0.9293], abs=1e-4)
    assert out.read_text().startswith("kappa11,regime,overlap,share,stable_states,period,note,")


def test_what_cannot_be_swept_is_refused():
    three = load("pitchfork").with_values(choices=list("abc"), groups=[{"preferences": [0] * 3}])
    with pytest.raises(ScenarioError, match="2 choices and 1 or 2 groups, not with 3 and 1"):
        sweep(three, {"kappa11": [1]})
    with pytest.raises(ScenarioError, match="does not take the model 'gravity'"):
        sweep(load("gravity"), {"rate": [1]})


def test_the_diagram_names_opposed_majorities_as_the_map_does():
    scenario = load("fashion-cycle").with_values(kappa11=3)
    name = maps_of(scenario).steady_state(scenario, None).regime
    assert name.startswith(f"{sweeps_of(scenario).cell(scenario, True, False).regime} (")
