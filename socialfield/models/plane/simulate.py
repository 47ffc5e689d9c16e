"""Run a scenario in several dimensions."""

from contextlib import suppress
from functools import partial

import numpy as np
from scipy.integrate import RK45

from socialfield.arrays import Floats, as_probabilities, read_only
from socialfield.errors import SimulationError
from socialfield.models.plane.budget import FEW_UNKNOWNS, Plan, advice, plan_for
from socialfield.models.plane.equations import rates_of, start_of
from socialfield.models.plane.result import PlaneResult
from socialfield.models.plane.scenario import PlaneScenario
from socialfield.scenario.timeline import frame_times, segments
from socialfield.solvers import engine, lattice, matrix_free_bdf
from socialfield.solvers.problem import Problem, Progress, Task, out_of_budget, solve, spans
from socialfield.solvers.scipy_ode import Method, Rhs, ode_problem

_RARE = 1e-3  # more spontaneous changes than this keep a floor under every tail that could regrow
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
