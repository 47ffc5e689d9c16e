"""Run a scenario in several dimensions."""

from contextlib import suppress

import numpy as np
from scipy.integrate import BDF

from socialfield.arrays import Floats, read_only
from socialfield.errors import SimulationError
from socialfield.model.lattice_diffusion import drift_and_diffusion
from socialfield.model.plane import PlaneRates, start_of
from socialfield.scenario.plane import PlaneScenario
from socialfield.scenario.timeline import stages
from socialfield.solvers.chebyshev import Chebyshev
from socialfield.solvers.plane_result import PlaneResult
from socialfield.solvers.stepping import Method, Slope, as_probabilities, frame_times, integrate

_MOST_IMPLICIT = 300  # unknowns; beyond, an implicit step's dense matrix costs more than it saves
_IMPLICIT_EVALUATIONS = 20_000
_MOST_IMPLICIT_STIFFNESS = 1e25  # rate x time; each power of ten costs steps of its own
_EXPLICIT_EVALUATIONS, _MOST_WORK = 10_000, 2e8  # the work is evaluations x unknowns
_FIRST_TRY = 0.15  # of the budget, for a stepper that also follows the far tails
_HOPELESS = 1000  # rate x time for each evaluation; the longest Chebyshev step manages 130
_MOST_READINESS = 1e100


def simulate_plane(scenario: PlaneScenario) -> PlaneResult:
    """Raises `SimulationError` if it cannot be done within the budget."""
    t = frame_times(scenario)
    P = as_probabilities(plane_states(scenario, t))
    return PlaneResult(scenario, read_only(t), read_only(P))


def plane_states(scenario: PlaneScenario, t: Floats) -> Floats:
    """P as the stepper leaves it."""
    start, advice = start_of(scenario), _advice(scenario)
    stiffness = _stiffness(scenario, start, t[-1])

    def run(method: Method) -> Floats:
        return integrate(scenario, _slope_of, start, t, method)

    if start.size <= _MOST_IMPLICIT:
        sturdy = Method(BDF, 1e-7, 1e-12, _IMPLICIT_EVALUATIONS, advice)
        hopeless = _MOST_IMPLICIT_STIFFNESS
    else:
        budget = min(_EXPLICIT_EVALUATIONS, _MOST_WORK / start.size)
        sturdy = Method(Chebyshev, 1e-5, 1e-4 / start.shape[1], budget, advice)
        hopeless = _HOPELESS * budget
    if stiffness > hopeless:
        raise _too_fast(scenario)
    if scenario.equation == "boltzmann" and stiffness < _FIRST_TRY * sturdy.budget:
        with suppress(SimulationError):  # stiffness can also arise on the way
            # Imitation regrows a tiny share exponentially, so the control of the error is relative.
            return run(Method("RK45", 1e-6, 1e-30, _FIRST_TRY * sturdy.budget, advice))
    return run(sturdy)


def _slope_of(stage: PlaneScenario) -> Slope:
    rates = PlaneRates(stage)
    if stage.equation == "boltzmann":
        return lambda _, p: rates.gain_minus_loss(p)
    return lambda _, p: drift_and_diffusion(rates.lattice, rates.force(p), rates.diffusion(p), p)


def _stiffness(scenario: PlaneScenario, start: Floats, end: float) -> float:
    """The fastest rate at the start, times how long it holds. Refuses rates that would overflow."""
    timeline = [stage for stage in stages(scenario) if stage.start <= end]
    for stage in timeline:
        with np.errstate(over="ignore"):
            if PlaneRates(stage.scenario).greatest_readiness() > _MOST_READINESS:
                raise _too_fast(stage.scenario)
    span = timeline[1].start if len(timeline) > 1 else end
    return span * PlaneRates(timeline[0].scenario).fastest_pull(start)


def _too_fast(scenario: PlaneScenario) -> SimulationError:
    lowest, a = min((group.indifference, a) for a, group in enumerate(scenario.groups, start=1))
    return SimulationError(
        f"With R = {scenario.range:g} and L{a} = {lowest:g}, opinions change too fast to follow "
        f"within the work that one run may take. {_advice(scenario)}"
    )


def _advice(scenario: PlaneScenario) -> str:
    advice = "Raise the lowest indifference, lower the range R, or shorten the duration."
    if scenario.equation == "fokker-planck":
        advice += " Fewer points, or the Boltzmann-like equation, also take less work."
    return advice
