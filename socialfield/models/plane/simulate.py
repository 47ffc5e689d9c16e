"""Run a scenario in several dimensions."""

from contextlib import suppress

import numpy as np

from socialfield.arrays import Floats, as_probabilities, read_only
from socialfield.errors import SimulationError
from socialfield.models.plane.budget import FEW_UNKNOWNS, Plan, advice, plan_for
from socialfield.models.plane.equations import PlaneRates, start_of
from socialfield.models.plane.result import PlaneResult
from socialfield.models.plane.scenario import PlaneScenario
from socialfield.models.plane.systems import Hops, Jumps
from socialfield.scenario.timeline import segments
from socialfield.solvers.backward import Backward, System
from socialfield.solvers.chebyshev import Chebyshev
from socialfield.solvers.stepping import Method, Slope, frame_times, integrate

_FIRST_TRY, _FIRST_WORK = 1500, 3e7  # evaluations, and those x unknowns
_UNSEEN, _NOTICEABLE = 1e-8, 0.01  # a share at one point, and one of a whole group


def simulate_plane(scenario: PlaneScenario) -> PlaneResult:
    """Raises `SimulationError` if it cannot be done within the budget."""
    t = frame_times(scenario)
    states, tails_are_exact = plane_states(scenario, t)
    P = as_probabilities(states)
    is_sure = tails_are_exact or scenario.equation != "boltzmann"
    cautions = () if is_sure else _on_regrowth(scenario, t, P)
    return PlaneResult(scenario, read_only(t), read_only(P), cautions=cautions)


def _on_regrowth(scenario: PlaneScenario, t: Floats, P: Floats) -> tuple[str, ...]:
    """Imitation multiplies a tail, and with it an error too small for the stepper to see."""
    groups = zip(*(stage.scenario.groups for stage in segments(scenario)), strict=True)
    imitates = [any(group.imitation for group in staged) for staged in groups]
    regrown = (P * (np.minimum.accumulate(P) < _UNSEEN)).sum(axis=2)[:, imitates] > _NOTICEABLE
    if not regrown.any():
        return ()
    return (
        f"By t = {t[regrown.any(axis=1).argmax()]:.3g}, imitation regrows a peak from a tail that "
        "is too thin to follow exactly in so stiff a run. The peak may come at the wrong time. "
        "Raise the indifference, or add spontaneous change.",
    )


def plane_states(scenario: PlaneScenario, t: Floats) -> tuple[Floats, bool]:
    """P as the stepper leaves it, and whether that controlled the error of thin tails."""
    plan, start = plan_for(scenario), start_of(scenario)

    def run(method: Method) -> Floats:
        return integrate(scenario, _slope_of, start, t, method)

    if plan.stepper == "chebyshev":
        atol = 10 * plan.tolerance / start.shape[1]
        return run(Method(Chebyshev, plan.tolerance, atol, plan.budget, advice(scenario))), False
    budget = min(_FIRST_TRY * (2 if start.size <= FEW_UNKNOWNS else 1), _FIRST_WORK / start.size)
    if scenario.equation == "boltzmann" and _first_stiffness(scenario, start, t[-1]) < budget:
        with suppress(SimulationError):  # stiffness can also arise on the way
            # Imitation regrows a tiny share exponentially, so the control of the error is relative.
            return run(Method("RK45", 1e-6, 1e-30, budget, "")), True
    with np.errstate(all="ignore"):  # a step that overflows is tried again
        return _step_backward(scenario, start, t, plan), False


def _system_of(stage: PlaneScenario) -> System:
    rates = PlaneRates(stage)
    return Jumps(rates) if stage.equation == "boltzmann" else Hops(rates)


def _slope_of(stage: PlaneScenario) -> Slope:
    system = _system_of(stage)
    return lambda _, p: system.slope(p)


def _first_stiffness(scenario: PlaneScenario, start: Floats, end: float) -> float:
    """The fastest rate at the start, times how long it holds."""
    first, *later = segments(scenario)
    span = min(later[0].start, end) if later else end
    return span * float(PlaneRates(first.scenario).pull(start).max())


def _step_backward(scenario: PlaneScenario, start: Floats, t: Floats, plan: Plan) -> Floats:
    """Each stage counts its time from 0, since its first steps can be as short as 1e-250."""
    timeline = [stage for stage in segments(scenario) if stage.start < t[-1]]
    ends = [*(stage.start for stage in timeline[1:]), t[-1]]
    states, p, budget = [start], start, plan.budget
    for (begin, current), end in zip(timeline, ends, strict=True):
        stepper = Backward(_system_of(current), p, plan.tolerance)
        for moment in [*t[(t > begin) & (t <= end)], end]:
            while stepper.t < moment - begin:
                if stepper.evaluations > budget:
                    raise SimulationError(
                        f"The run could not be integrated past t = {begin + stepper.t:.3g} of "
                        f"{t[-1]:.3g} within the work that one run may take. {advice(scenario)}"
                    )
                stepper.try_step(float(end - begin))
            states.append(stepper.state_at(moment - begin))
        # Dust below zero would be magnified by the next stage's rates.
        p, budget = as_probabilities(states.pop()), budget - stepper.evaluations
    return np.array(states)
