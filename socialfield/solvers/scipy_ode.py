"""A stepper for any right-hand side in NumPy, by one of SciPy's methods."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.integrate import OdeSolver

from socialfield.arrays import Floats

from .problem import Parameters, Problem, Progress, Task, out_of_budget

Rhs = Callable[[float, Floats], Floats]
"""The rate of change of a state of any shape, at a time of the run."""


class Method(NamedTuple):
    """How to step. LSODA copes with stiffness, but holds a matrix of the state's size squared."""

    solver: type[OdeSolver]
    rtol: float
    atol: float
    budget: float  # in evaluations of the right-hand side
    advice: str = ""  # what to change when the budget runs out


class _OutOfBudget(Exception):
    """The only way to stop SciPy within a step."""


def ode_problem(
    start: Floats,
    segments: Sequence[tuple[float, Parameters]],
    rhs_of: Callable[[Parameters], Rhs],
    method: Method,
) -> Problem[Parameters, Floats]:
    """The problem whose equation in each segment is `rhs_of` its parameters."""

    def stepper(parameters: Parameters, state: Floats, task: Task) -> Progress[Floats]:
        return integrate(method, rhs_of(parameters), state, task)

    explain = partial(out_of_budget, method.advice)
    return Problem(start, start, segments, stepper, method.budget, explain)


def integrate(
    method: Method,
    rhs: Rhs,
    state: Floats,
    task: Task,
    jacobian: Rhs | None = None,
    jacobian_cost: float = 1.0,
) -> Progress[Floats]:
    """Integrate one segment. `jacobian` is that of the flattened state."""
    work, reached, done, shape = 0.0, 0.0, 0, state.shape

    def counted(function: Rhs, cost: float, elapsed: float, flat: Floats) -> Floats:
        nonlocal work
        if (work := work + cost) > task.budget:
            raise _OutOfBudget
        return function(task.begin + elapsed, flat.reshape(shape))

    options = {"jac": partial(counted, jacobian, jacobian_cost)} if jacobian else {}
    # A step that overflows is tried again.
    with np.errstate(all="ignore"), suppress(_OutOfBudget), ExitStack() as afterwards:
        solver = method.solver(  # type: ignore[call-overload]
            lambda elapsed, flat: counted(rhs, 1.0, elapsed, flat).ravel(),
            0.0,
            state.ravel(),
            task.times[-1],
            vectorized=False,
            rtol=method.rtol,
            atol=method.atol,
            **options,
        )
        # A solver refers to itself, so its matrix would wait for the garbage collector.
        afterwards.callback(vars(solver).clear)
        while solver.status == "running":
            solver.step()
            if solver.status == "failed" or not np.isfinite(solver.y).all():
                break
            passed = min(int(task.times.searchsorted(solver.t, "right")), len(task.frames))
            if passed > done:
                between = solver.dense_output()(task.times[done:passed])
                task.frames[done:passed] = between.T.reshape(-1, *shape)
            state, reached, done = solver.y.reshape(shape), solver.t, passed
    return Progress(state, reached, work)
