"""Plan and run a scenario in several dimensions, or refuse it before any work.

Work is counted in evaluations for one unknown. The estimates are fits to counted runs.
"""

import math
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.integrate import RK45

from socialfield.arrays import Floats, as_probabilities, read_only
from socialfield.errors import SimulationError
from socialfield.models.plane.equations import rates_of, start_of
from socialfield.models.plane.result import PlaneResult
from socialfield.models.plane.scenario import INDIFFERENCE, PlaneScenario
from socialfield.scenario.timeline import frame_times, segments
from socialfield.solvers import engine, lattice, matrix_free_bdf
from socialfield.solvers.allowance import allowed, postscript
from socialfield.solvers.lattice import band_reach, loss_jacobian
from socialfield.solvers.problem import Problem, Progress, Task, out_of_budget, solve, spans
from socialfield.solvers.scipy_ode import Method, Rhs, ode_problem
from socialfield.theory.social_field import diffusion

_MOST_WORK, _MOST_SERVED_WORK = 2.5e8, 1e8
_MOST_SERVED_SETUP = 1.5e6  # timed changes x unknowns, since each change builds the rates anew
_MARGIN = 2  # on the most work, for a run that was underestimated
_OVERHEAD = 1500  # of an evaluation, in unknowns
_MOST_BAND = 6e6  # unknowns x reach, which is about 100 MB
_MOST_READINESS = 1e250  # leaves room for the other factors of a rate
FEW_UNKNOWNS = 300  # so few can afford a tighter tolerance
_POINTWISE_TOLERANCE = 3e-5
_FINE, _USUAL = 1e-8, {"boltzmann": 2e-5, "fokker-planck": 1e-4}

_RARE = 1e-3  # more spontaneous changes than this keep a floor under every tail that could regrow
_FIRST_TRY, _FIRST_WORK = 1500, 3e7  # evaluations, and those x unknowns
_UNSEEN, _NOTICEABLE = 1e-8, 0.01  # a share at one point, and one of a whole group


class Plan(NamedTuple):
    """How to run a scenario."""

    is_banded: bool  # whether the preconditioner is a band matrix, or else pointwise
    tolerance: float
    evaluations: float  # expected
    cost: float  # the work that goes with each

    @property
    def work(self) -> float:
        return self.evaluations * self.cost

    @property
    def budget(self) -> float:
        """The most evaluations."""
        return _MARGIN * allowed(_MOST_WORK, _MOST_SERVED_WORK) / self.cost


class _Difficulty(NamedTuple):
    """What makes a segment hard."""

    span: float
    fastest: float  # the highest rate at which a point is left
    imitation: float  # the highest rate of meeting those who are liked
    reach: int


def plan_for(scenario: PlaneScenario) -> Plan:
    """Raises `SimulationError`, with what would be allowed, if the run is too much work."""
    grid = " x ".join([str(scenario.points)] * scenario.dimensions)
    unknowns = len(scenario.groups) * scenario.points**scenario.dimensions
    if len(scenario.changes) > (most := allowed(math.inf, _MOST_SERVED_SETUP // unknowns)):
        raise SimulationError(
            f"With these groups on {grid} points, a run may have {most:g} timed changes, not "
            f"{len(scenario.changes)}. Use fewer of them, or fewer points.{postscript()}"
        )
    if plan := _plan(scenario):
        return plan
    lowest, a = min(
        (group.indifference, a)
        for _, each in segments(scenario)
        for a, group in enumerate(each.groups, start=1)
    )
    if floor := _least_indifference(scenario, lowest):
        raise SimulationError(
            f"L{a} = {lowest:g} makes opinions change too fast to follow. With these groups on "
            f"{grid} points, each indifference must be at least {floor:g}. {advice(scenario)}"
        )
    duration = float(scenario.duration)
    while not _plan(scenario, end=duration) and duration > 1e-9:
        duration = 10.0 ** (math.ceil(math.log10(duration)) - 1)
    shorter = f"A duration of {duration:g} is allowed. " if duration > 1e-9 else ""
    raise SimulationError(
        f"duration = {scenario.duration:g} is too long to follow with these groups on {grid} "
        f"points. {shorter}{advice(scenario)}"
    )


def advice(scenario: PlaneScenario) -> str:
    """What else makes a run less work."""
    if scenario.equation == "boltzmann":
        return f"Fewer points or a lower range R also take less work.{postscript()}"
    remedies = "Fewer points, a lower range R or the Boltzmann-like equation also take less work."
    return remedies + postscript()


def _least_indifference(scenario: PlaneScenario, refused: float) -> float | None:
    """In tenths, by bisection. None if no indifference would do."""
    low, high = math.floor(10 * refused), round(10 * INDIFFERENCE.high)
    if not _plan(scenario, floor=high / 10):
        return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if _plan(scenario, floor=middle / 10) else (middle, high)
    return high / 10


def _plan(scenario: PlaneScenario, floor: float = 0.0, end: float | None = None) -> Plan | None:
    """The plan if each indifference were at least `floor`, and the run stopped at `end`."""
    difficulties = _difficulties(scenario, floor, end or float(scenario.duration))
    if not difficulties:
        return None
    unknowns = len(scenario.groups) * scenario.points**scenario.dimensions
    plans = [_usual_plan(scenario, difficulties, unknowns, _USUAL[scenario.equation])]
    if scenario.equation == "fokker-planck":
        plans.append(_pointwise_plan(difficulties, unknowns))
    best = min(plans, key=lambda plan: plan.work)
    if unknowns <= FEW_UNKNOWNS:
        fine = _usual_plan(scenario, difficulties, unknowns, _FINE)
        best = fine if fine.work < _MOST_WORK / 20 else best
    return best if best.work <= allowed(_MOST_WORK, _MOST_SERVED_WORK) else None


def _difficulties(scenario: PlaneScenario, floor: float, end: float) -> list[_Difficulty] | None:
    """None if a rate would overflow."""
    start, found = start_of(scenario), []
    # A change at the very end counts too, since the last frame's forces are made from it.
    for begin, until, current in spans(segments(scenario), math.nextafter(end, math.inf)):
        groups = tuple(
            group.model_copy(update={"indifference": max(group.indifference, floor)})
            for group in current.groups
        )
        with np.errstate(over="ignore"):
            rates = rates_of(current.model_copy(update={"groups": groups}))
            if rates.total_readiness.max() > _MOST_READINESS:
                return None
        if scenario.equation == "boltzmann":
            fastest = loss_jacobian(rates, start).max()
        else:
            fastest = 2 * np.trace(diffusion(rates, start)).max() / rates.dx**2
        imitation = rates.imitation.sum(axis=1).max()
        found.append(_Difficulty(until - begin, fastest, imitation, band_reach(rates)))
    return found


def _usual_plan(
    scenario: PlaneScenario, difficulties: list[_Difficulty], unknowns: int, tolerance: float
) -> Plan:
    """Each power of ten between the fastest rate and the duration takes steps of its own."""
    decades = sum(math.log10(1 + each.span * each.fastest) for each in difficulties)
    evaluations = (100 + 90 * decades) * (1e-4 / tolerance) ** 0.2
    if scenario.equation == "boltzmann":
        # The iteration alone carries imitation from point to point.
        rounds = math.sqrt(sum(each.span * each.imitation for each in difficulties))
        rounds *= math.sqrt(_USUAL[scenario.equation] / tolerance)
        evaluations = 0.5 * evaluations + 0.005 * scenario.points**2 * rounds
        return Plan(False, tolerance, evaluations, unknowns + _OVERHEAD)
    reach = max(each.reach for each in difficulties)
    solving = reach / 60 + reach**2 / 6000 if unknowns * reach <= _MOST_BAND else math.inf
    return Plan(True, tolerance, evaluations, (1.5 + solving) * unknowns + _OVERHEAD)


def _pointwise_plan(difficulties: list[_Difficulty], unknowns: int) -> Plan:
    """For the Fokker-Planck form. The work grows with the root of the stiffness at first."""
    stiffnesses = [each.span * each.fastest for each in difficulties]
    evaluations = 400 + sum(22 * math.sqrt(each) + each / 50 for each in stiffnesses)
    return Plan(False, _POINTWISE_TOLERANCE, evaluations, unknowns + _OVERHEAD)


def simulate_plane(scenario: PlaneScenario, times: Floats | None = None) -> PlaneResult:
    """Raises `SimulationError` if it cannot be done within the budget."""
    t = frame_times(scenario, times)
    states, tails_are_exact = plane_states(scenario, t)
    P = as_probabilities(states)
    is_sure = tails_are_exact or scenario.equation != "boltzmann"
    cautions = () if is_sure else _on_regrowth(scenario, t, P)
    return PlaneResult(scenario, read_only(t), read_only(P), cautions=cautions)


def _on_regrowth(scenario: PlaneScenario, t: Floats, P: Floats) -> tuple[str, ...]:
    """Imitation multiplies a tail, and with it an error too small for the stepper to see."""
    groups = zip(*(each.groups for _, each in segments(scenario)), strict=True)
    imitates = [any(group.imitation for group in over_time) for over_time in groups]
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
    if scenario.equation == "fokker-planck":
        user = "The Fokker-Planck form in several dimensions"
        engine.require(user, "The Boltzmann-like equation works without it.")
    plan, start, timeline = plan_for(scenario), start_of(scenario), segments(scenario)
    budget = min(_FIRST_TRY * (2 if start.size <= FEW_UNKNOWNS else 1), _FIRST_WORK / start.size)
    if scenario.equation == "boltzmann" and _first_stiffness(scenario, start, t[-1]) < budget:
        with suppress(SimulationError):  # stiffness can also arise on the way
            # Imitation regrows a tiny share exponentially, so the control of the error is relative.
            method = Method(RK45, 1e-6, 1e-30, budget)
            return solve(
                ode_problem(start, timeline, partial(_rhs_of, plan), method), t
            ).frames, True

    def step(current: PlaneScenario, p: Floats, task: Task) -> Progress[Floats]:
        return matrix_free_bdf.advance(_system_of(plan, current), plan.tolerance, p, task)

    explain = partial(out_of_budget, advice(scenario))
    return solve(Problem(start, start, timeline, step, plan.budget, explain), t).frames, False


def _system_of(plan: Plan, scenario: PlaneScenario) -> matrix_free_bdf.System:
    if scenario.equation == "fokker-planck":
        return lattice.FokkerPlanck(rates_of(scenario), is_local=not plan.is_banded)
    has_deep_tails = any(g.imitation and g.spontaneous < _RARE for g in scenario.groups)
    return lattice.Boltzmann(rates_of(scenario), has_deep_tails)


def _rhs_of(plan: Plan, scenario: PlaneScenario) -> Rhs:
    system = _system_of(plan, scenario)
    return lambda _, p: system.rhs(p)


def _first_stiffness(scenario: PlaneScenario, start: Floats, end: float) -> float:
    """The fastest rate at which attraction empties a point at first, times how long it holds."""
    _, span, first = spans(segments(scenario), end)[0]
    rates = rates_of(first)
    return span * float(rates.readiness_out_of(rates.attraction(start)).max())
