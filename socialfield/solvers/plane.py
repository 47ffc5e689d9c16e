"""Run a scenario in several dimensions."""

import numpy as np

from socialfield.arrays import Floats, read_only
from socialfield.errors import SimulationError
from socialfield.model.lattice_diffusion import drift_and_diffusion
from socialfield.model.plane import PlaneRates, start_of
from socialfield.scenario.plane import PlaneScenario
from socialfield.scenario.timeline import stages
from socialfield.solvers.plane_result import PlaneResult
from socialfield.solvers.stepping import Method, Slope, as_probabilities, frame_times, integrate

_MOST_IMPLICIT = 300  # unknowns; beyond, LSODA's dense matrix costs more than it saves
_IMPLICIT_EVALUATIONS = 40_000
_EXPLICIT_EVALUATIONS, _MOST_WORK = 12_000, 2e8
_HOPELESS = 20  # an explicit step needs about two evaluations for each unit of rate x time
_MOST_READINESS = 1e100


def simulate_plane(scenario: PlaneScenario) -> PlaneResult:
    """Raises `SimulationError` if it cannot be done within the budget."""
    t, start = frame_times(scenario), start_of(scenario)
    method = _method(scenario, start.size)
    _check_pace(scenario, start, t[-1], method)
    P = as_probabilities(integrate(scenario, _slope_of, start, t, method))
    return PlaneResult(scenario, read_only(t), read_only(P))


def _slope_of(stage: PlaneScenario) -> Slope:
    rates = PlaneRates(stage)

    def slope(_t: float, state: Floats) -> Floats:
        p = np.maximum(state, 0.0)  # or imitation would grow a step's error below zero
        if stage.equation == "boltzmann":
            return rates.gain_minus_loss(p)
        return drift_and_diffusion(rates.lattice, rates.force(p), rates.diffusion(p), p)

    return slope


def _method(scenario: PlaneScenario, unknowns: int) -> Method:
    advice = "Raise the lowest indifference, lower the range R, or shorten the duration."
    # Imitation regrows a tiny share exponentially, so the control of the error is relative.
    atol = 1e-30
    if scenario.equation == "fokker-planck":
        advice += " Fewer points, or the Boltzmann-like equation, also take less work."
        atol = 1e-12  # diffusion refills the tails
    if unknowns <= _MOST_IMPLICIT:
        return Method("LSODA", 1e-8, atol, _IMPLICIT_EVALUATIONS, advice)
    return Method("RK45", 1e-6, atol, min(_EXPLICIT_EVALUATIONS, _MOST_WORK / unknowns), advice)


def _check_pace(scenario: PlaneScenario, start: Floats, end: float, method: Method) -> None:
    """Refuse at once what is far out of reach, and rates that would overflow."""
    timeline = [stage for stage in stages(scenario) if stage.start <= end]
    spans = np.diff([*(stage.start for stage in timeline), end])
    for stage, span in zip(timeline, spans.tolist(), strict=True):
        rates = PlaneRates(stage.scenario)
        with np.errstate(over="ignore"):
            readiest = rates.greatest_readiness()
            steps = span * rates.fastest_pull(start) if stage.start == 0 else 0.0
        too_many = method.name == "RK45" and steps > _HOPELESS * method.budget
        if too_many or readiest > _MOST_READINESS:
            lowest, a = min((g.indifference, a) for a, g in enumerate(stage.scenario.groups, 1))
            raise SimulationError(
                f"With R = {stage.scenario.range:g} and L{a} = {lowest:g}, opinions change too fast "
                f"to follow until t = {end:.3g} within the work that one run may take. "
                f"{method.advice}"
            )
