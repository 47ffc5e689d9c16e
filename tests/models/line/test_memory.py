"""Runs with memory against closed forms, the engine without memory, and a plain reference."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.optimize import brentq

from socialfield import ScenarioError, SimulationError, load, simulate
from socialfield.models.line.equations import rates_of
from socialfield.models.line.scenario import EQUATIONS_WITH_MEMORY, LineScenario
from socialfield.solvers.memory.equations import Boltzmann, FokkerPlanck
from tests import reference

either_equation = pytest.mark.parametrize("equation", EQUATIONS_WITH_MEMORY)


def two_choices(preferred=0.525, indifference=50, **keys):
    """Everyone starts on the left of two points. Gives the rates to the right and back, too."""
    start = {"shape": "drawn", "values": [1, 0]}
    group = {"preferred": preferred, "indifference": indifference, "imitation": 0, "start": start}
    data = {"range": 20, "sympathy": [[1]], "points": 2, "duration": 30}
    scenario = LineScenario.from_data(data | {"groups": [group | {"spontaneous": 1}]} | keys)
    w = reference.Model(scenario).rates(np.zeros((1, 2)))[0]
    return scenario, w[1, 0], w[0, 1]


def oscillator(t, memory, rate):
    """The solution of memory u'' + u' + rate u = 0 from u = 1 at rest."""
    root = np.sqrt(complex(1 - 4 * memory * rate))
    slow, fast = (root - 1) / (2 * memory), (-root - 1) / (2 * memory)
    return ((fast * np.exp(slow * t) - slow * np.exp(fast * t)) / (fast - slow)).real


def fading(memory):
    return lambda lag: math.exp(-lag / memory) / memory


def mixture(**keys):
    """All three processes, on a small grid."""
    values = {"points": 20, "duration": 40, "avoidance1": 1, "s12": 0.5, "spontaneous2": 0.3}
    return load("compromise").with_values(**values | keys)


@pytest.mark.parametrize("product", [1e-9, 0.11, 0.14, 1, 10])
def test_two_choices_are_a_damped_oscillator_that_swings_above_an_eighth(product):
    scenario, w, _ = two_choices()
    result = simulate(scenario.with_values(memory=product / w))
    lead = result.P[:, 0, 0] - result.P[:, 0, 1]
    assert abs(lead - oscillator(result.t, product / w, 2 * w)).max() < 1e-4
    assert (lead.min() < -2e-5) == (product > 1 / 8)
    assert result.negative_from is None


@either_equation
def test_short_memory_tends_to_none_in_proportion_to_its_length(equation):
    scenario = mixture(equation=equation)
    plain = simulate(scenario).P
    gaps = [
        reference.distance(simulate(scenario.with_values(memory=memory)).P, plain)
        for memory in (0.04, 0.02, 1e-300)
    ]
    assert gaps[0] / gaps[1] == pytest.approx(2, rel=0.05)
    assert gaps[2] < 2e-4


def test_very_short_memory_copes_with_a_stiff_group():
    scenario = mixture(L1=2)
    short = simulate(scenario.with_values(memory=1e-30))
    assert reference.distance(short.P, simulate(scenario).P) < 1e-3


@either_equation
@pytest.mark.parametrize("points", [20, 230])
def test_the_slope_is_that_of_the_reference(equation, points):
    scenario = mixture(equation=equation, points=points)
    p = np.random.default_rng(0).dirichlet(np.ones(points), 2)
    model = reference.Model(scenario)
    if equation == "boltzmann":
        p -= 0.5 / points
    expected = model.boltzmann(p) if equation == "boltzmann" else model.fokker_planck(p)
    kind = FokkerPlanck if scenario.equation == "fokker-planck" else Boltzmann
    assert abs(kind(rates_of(scenario)).rhs(p) - expected).max() < 1e-12 * abs(expected).max()


def test_a_timed_change_keeps_both_p_and_its_rate_of_change():
    first, second = mixture(), mixture(x1=0.6)
    result = simulate(mixture(memory=8, changes=[{"at": 10, "set": {"x1": 0.6}}]))
    state, expected = np.append(result.P[0], np.zeros(40)), []
    for stage, times in (first, result.t[:51]), (second, result.t[50:]):

        def slope(_, y, model=reference.Model(stage)):  # noqa: B008
            return np.append(y[40:], (model.boltzmann(y[:40].reshape(2, 20)).ravel() - y[40:]) / 8)

        states = solve_ivp(slope, times[[0, -1]], state, t_eval=times, rtol=1e-9, atol=1e-12).y.T
        state, expected = states[-1], [*expected, *states[1:, :40]]
    assert reference.distance(result.P[1:], np.reshape(expected, (-1, 2, 20))) < 1e-4
    assert abs(result.P.sum(axis=2) - 1).max() < 1e-12


@either_equation
def test_an_exponential_kernel_of_the_user_is_the_built_in_one(equation):
    scenario = mixture(equation=equation, changes=[{"at": 13.7, "set": {"x1": 0.4}}])
    own = simulate(scenario, memory_kernel=fading(2))
    assert reference.distance(own.P, simulate(scenario.with_values(memory=2)).P) < 2e-4


def test_a_kernel_with_a_delay_in_its_peak_is_a_chain_of_two_exponentials():
    scenario, w, _ = two_choices()
    result = simulate(scenario, memory_kernel=lambda lag: lag * math.exp(-lag))
    chain = np.array([[0, 1, 0], [0, -1, 1], [-2 * w, 0, -1]])
    lead = expm(result.t[:, None, None] * chain)[:, 0, 0]
    assert abs(result.P[:, 0, 0] - result.P[:, 0, 1] - lead).max() < 1e-4


def test_a_kernel_is_used_as_it_is_however_short_and_even_with_a_jump():
    scenario, w, _ = two_choices()
    result = simulate(scenario, memory_kernel=lambda lag: 0.5e6 * (lag < 1e-6))
    assert abs(result.P[:, 0, 0] - result.P[:, 0, 1] - np.exp(-w * result.t)).max() < 1e-4


@pytest.mark.parametrize("own_kernel", [False, True])
def test_one_way_decay_goes_below_zero_and_the_result_says_when(own_kernel):
    scenario, w, back = two_choices(preferred=1, indifference=4)
    assert back < 1e-9 * w
    scenario = scenario.with_values(duration=10 / w)
    if own_kernel:
        result = simulate(scenario, memory_kernel=fading(1 / w))
    else:
        result = simulate(scenario.with_values(memory=1 / w))
    assert result.P.min() == pytest.approx(-math.exp(-math.pi / math.sqrt(3)), abs=2e-4)
    assert result.negative_from * w == pytest.approx(brentq(oscillator, 1, 3, (1, 1)), rel=1e-3)


def test_the_time_is_found_between_frames():
    scenario = mixture(memory=20)
    assert (
        simulate(scenario.with_values(frames=2)).negative_from == simulate(scenario).negative_from
    )


def test_a_run_that_blows_up_says_why():
    scenario = load("trendsetters").with_values(points=20)
    for memory, kernel in (60, None), (0, fading(60)):
        with pytest.raises(SimulationError, match=r"below zero at t = \d.*blew up by t = \d"):
            simulate(scenario.with_values(memory=memory), memory_kernel=kernel)


def test_steps_that_are_too_long_for_a_kernel_are_not_taken_for_a_blow_up():
    scenario = load("compromise").with_values(equation="fokker-planck")
    with pytest.raises(SimulationError, match=r"too long for its fastest rates.*Shorten"):
        simulate(scenario, memory_kernel=fading(0.1))


def test_swings_without_end_use_up_the_budget(monkeypatch):
    monkeypatch.setattr("socialfield.models.line.memory._MOST_STEPS", 50)
    with pytest.raises(SimulationError, match=r"memory = 1e\+06.*Set the memory to 0"):
        simulate(two_choices(memory=1e6, duration=1e7)[0])


@pytest.mark.parametrize(
    ("values", "kernel", "message"),
    [
        ({}, 3, "must be a function of the lag, not 3"),
        ({}, lambda lag: math.nan, "one finite number, but at the lag 0"),
        ({}, lambda lag: [1, 2], "one finite number"),
        ({"memory": 2}, fading(1), "memory must be 0, not 2"),
        ({"duration": "auto"}, fading(1), "duration must be a number"),
    ],
)
def test_refusals_of_a_kernel(values, kernel, message):
    with pytest.raises(ScenarioError, match=message):
        simulate(mixture(**values), memory_kernel=kernel)
