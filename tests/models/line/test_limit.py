"""The long-time limit agrees with closed forms and long runs, or says that it was not found."""

from types import SimpleNamespace

import numpy as np
import pytest

from socialfield import SimulationError, load
from socialfield.models.line.equations import rates_of
from socialfield.models.line.frames import frames_at
from socialfield.models.line.outcome.measures import overlap
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.steady_states import limit
from socialfield.models.line.steady_states.balance import imbalance, tail_growth
from socialfield.models.line.steady_states.boundaries import exact_boundaries
from socialfield.models.line.steady_states.limit import long_time_limit, steady_state_of_imitation
from socialfield.models.line.sweep import cell_of
from tests import reference

MUTUAL = load("mutual-sympathy")


def settled(scenario):
    P, status = long_time_limit(scenario)
    assert status == "settled"
    return P


def after(scenario, time):
    return frames_at(scenario, np.array([time]))[0]


def normalised(heights):
    return heights / heights.sum(axis=-1, keepdims=True)


def starting_from(scenario, heights):
    groups = [
        group.model_dump() | {"start": {"shape": "drawn", "values": list(row)}}
        for group, row in zip(scenario.groups, heights, strict=True)
    ]
    return scenario.with_values(groups=groups)


@pytest.mark.parametrize("points", [20, 96, 951])
@pytest.mark.parametrize(("L1", "R", "size2"), [(6, 1, 1), (6, 0.1, 3), (3, 20, 1), (11, 1, 1)])
def test_the_share_that_follows_is_exact(points, L1, R, size2):
    P = settled(load("trendsetters").with_values(points=points, L1=L1, R=R, size2=size2))
    share = min(1, size2 / np.expm1((9 / L1) ** 2))
    assert P[0, P[1].argmax()] == pytest.approx(share, rel=1e-6)


def test_a_follower_without_self_sympathy_crosses_any_distance():
    P = settled(load("trendsetters").with_values(x1=0.05, x2=1, L1=1, s11=0))
    assert P[:, -1].tolist() == [1, 1]


@pytest.mark.parametrize("L1", [1, 5, 50])
def test_spontaneous_change_ends_in_the_boltzmann_distribution(L1):
    scenario = MUTUAL.with_values(imitation1=0, imitation2=0, spontaneous1=1, spontaneous2=1e-6)
    scenario = scenario.with_values(L1=L1)
    expected = normalised(np.exp(2 * reference.utility(scenario)))
    assert settled(scenario) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(("x1", "x2"), [(0.3, 0.75), (0.05, 1), (0.413, 0.617), (0.89, 1)])
@pytest.mark.parametrize("points", [96, 960])
def test_cells_five_percent_from_the_boundary_are_on_its_right_side(x1, x2, points):
    scenario = MUTUAL.with_values(x1=x1, x2=x2, points=points)
    L = np.geomspace(1, 50, 64)
    below, above = (
        dict(exact_boundaries(scenario, ("L1", L * part), ("L2", L * part)))["compromise"] > 0
        for part in (0.95, 1.05)
    )
    clear = below == above
    closest = np.argwhere(clear & ~(np.roll(clear, 1, 0) & np.roll(clear, -1, 0)))
    anywhere = np.random.default_rng(0).choice(np.argwhere(clear), 20)
    for row, column in [*closest[:: 1 if points < 100 else 4], *anywhere]:
        regime = cell_of(scenario.with_values(L1=L[column], L2=L[row]), long_time=True).regime
        assert regime == ("compromise" if above[row, column] else "two camps")


@pytest.mark.parametrize("seed", range(60))
def test_the_direct_solution_is_where_a_long_run_ends(seed):
    random = np.random.default_rng(seed)
    count = 2 if seed % 4 else 4
    groups = [
        {
            "preferred": random.uniform(0.05, 1),
            "indifference": random.uniform(4, 16),
            "imitation": 10 ** random.uniform(-1, 1),
            "size": random.uniform(0.3, 3),
            "spontaneous": random.choice([0, 0, 0.05]),
        }
        for _ in range(count)
    ]
    sympathy = random.choice([0, 1, random.random()], (2, 2)) if count == 2 else np.ones((4, 4))
    scenario = MUTUAL.with_values(groups=groups, sympathy=sympathy.tolist(), points=24, range=4)
    heights = random.random((count, 6))
    scenario = starting_from(scenario, heights * (heights > 0.7 * heights.max(axis=1)[:, None]))
    assert reference.distance(settled(scenario), after(scenario, 1e10)) < 1e-5


def test_the_direct_solution_is_found_throughout_the_limits_of_the_parameters():
    random = np.random.default_rng(1)
    for _ in range(300):
        groups = [
            {
                "preferred": random.choice([0.05, 1, *random.uniform(0.05, 1, 3)]),
                "indifference": 50 ** random.random(),
                "size": 1000 ** random.uniform(-1, 1),
                "spontaneous": random.choice([0, 0, 10 ** random.uniform(-14, 1)]),
            }
            for _ in range(2)
        ]
        sympathy = random.choice([0, 0.01, 1, 1], (2, 2)).tolist()
        rates = rates_of(MUTUAL.with_values(groups=groups, sympathy=sympathy))
        uniform = np.full((2, 96), 1 / 96)
        P = steady_state_of_imitation(rates, uniform, uniform > 0)
        assert P.min() >= 0
        assert imbalance(rates, "boltzmann", P) < 1e-5
        assert tail_growth(rates, P, uniform > 0) < 1 + 1e-4


def test_an_empty_region_stays_empty_but_the_thinnest_tail_grows():
    lone = MUTUAL.with_values(groups=[{"preferred": 1, "indifference": 5}], sympathy=[[1]])
    left_half = np.arange(96) < 48
    assert settled(starting_from(lone, [1.0 * left_half]))[0, 47] == 1
    start = {"shape": "gaussian", "center": 0, "width": 0.005}
    far_away = lone.with_values(groups=[lone.groups[0].model_dump() | {"start": start}])
    assert settled(far_away)[0, -1] == 1


def test_a_tie_between_distant_points_is_left_to_the_start():
    lone = MUTUAL.with_values(groups=[{"preferred": 0.525, "indifference": 9}], sympathy=[[1]])
    P = settled(starting_from(lone.with_values(points=4, range=5), [[1, 0, 0, 3]]))
    assert P[0] == pytest.approx([0.25, 0, 0, 0.75], abs=1e-4)


@pytest.mark.parametrize(
    "changes",
    [
        [{"at": 30, "set": {"imitation2": 0}}],
        [{"at": 30, "set": {"imitation1": 0, "imitation2": 0}}],
        [{"at": 1, "set": {"spontaneous1": 1}}, {"at": 2, "set": {"spontaneous1": 0, "L2": 12}}],
        [{"at": 1e9, "set": {"s12": 0, "avoidance1": 1, "spontaneous1": 0.1}}],
    ],
)
def test_timed_changes_leave_their_mark(changes):
    scenario = starting_from(MUTUAL.with_values(points=20, range=3), [[0, 0, 1, 1]] * 2)
    scenario = scenario.with_values(changes=changes)
    assert reference.distance(settled(scenario), after(scenario, 2e9)) < 1e-5


def test_one_sided_dislike_ends_in_its_closed_form():
    scenario = load("one-sided-dislike")
    crowd = np.exp(reference.log_start(scenario)[1])
    snobs = normalised(np.exp(2 * reference.utility(scenario)[0]) / crowd)
    assert reference.distance(settled(scenario), np.array([snobs, crowd])) < 1e-6


@pytest.mark.parametrize("equation", ["boltzmann", "fokker-planck"])
def test_mutual_dislike_ends_without_overlap_where_the_run_does(equation):
    scenario = load("polarization").with_values(equation=equation, points=20)
    P = settled(scenario)
    assert overlap(P) == 0
    assert reference.distance(P, reference.frames(scenario, np.array([1e6]))[0]) < 1e-3


def test_the_fokker_planck_limit_is_at_rest_in_the_reference():
    scenario = load("compromise").with_values(equation="fokker-planck")
    assert abs(reference.Model(scenario).fokker_planck(settled(scenario))).max() < 1e-6


def test_a_frozen_state_has_not_settled():
    scenario = MUTUAL.with_values(range=0.1, points=20, s12=0.999, avoidance1=1e-30)
    assert reference.distance(after(scenario, 5e11), after(scenario, 1e12)) < 1e-2
    assert long_time_limit(scenario).status == "not settled"
    assert cell_of(scenario, long_time=True).regime == "not settled"


def test_a_tail_that_is_still_growing_has_not_settled():
    slow = {"preferred": 1, "indifference": 5, "imitation": 1e-12}
    slow["start"] = {"shape": "gaussian", "center": 0, "width": 0.005}
    scenario = LineScenario(
        range=3, duration=1, points=8, groups=[slow] * 3, sympathy=np.triu(np.ones((3, 3))).tolist()
    ).with_values(s31=1)
    assert after(scenario, 1e12)[:, 0] == pytest.approx(1)
    assert long_time_limit(scenario).status == "not settled"


@pytest.mark.parametrize(
    ("motion", "status"),
    [
        (np.sin, "oscillating"),
        (lambda t: np.sin(t) * np.exp(-t / 500), "not settled"),
        (lambda t: t / 1000, "not settled"),
    ],
)
def test_only_lasting_swings_are_an_oscillation(monkeypatch, motion, status):
    def until_the_budget_ends(_scenario, times, *_):
        left = 0.5 + 0.4 * motion(times[times < 1000])
        return SimpleNamespace(frames=np.transpose([[left, left], [1 - left, 1 - left]]))

    monkeypatch.setattr(limit, "attempt", until_the_budget_ends)
    assert long_time_limit(load("polarization").with_values(points=2)).status == status


def test_a_run_that_gets_nowhere_is_an_error(monkeypatch):
    monkeypatch.setattr(limit, "budget_of", lambda _: 1)
    with pytest.raises(SimulationError, match="could not be integrated"):
        long_time_limit(load("polarization").with_values(equation="fokker-planck", L1=1))
