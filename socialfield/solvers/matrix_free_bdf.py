"""Backward differentiation formulas, for stiff equations whose true matrix is too large.

Steps and orders (1 to 5) vary. A step solves p = base + c * rhs(p) by Anderson's iteration, for
which a rough inverse of 1 - c * Jacobian is enough. States are probabilities, as [group, point].
"""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from socialfield.arrays import Floats, as_probabilities

from .problem import Progress, Task

Preconditioner = Callable[[Floats], Floats]

_MAX_ORDER = 5
_MAX_GROWTH = (0.0, 10.0, 3.0, 2.0, 1.6, 1.4)  # by order; high orders need even steps to be stable
_SAFETY = 0.8
_MAX_ITERATIONS = 24
_SLOW = 4  # iterations, after which a costly preconditioner is renewed
_STALE = 2.0  # and so it is when c has changed by this factor
_UNSOLVED = 0.1  # of the tolerance; more would pass for roughness, and shorten the steps
_MOST_REGROWTH = 0.3  # rate x step; a longer step would damp a tail that is growing unseen
_LEAST_PACE = 1e-3  # keeps the first step short where only the tails are moving
_NEARLY_EMPTY = 16  # times a point's share of the tolerance


class System(Protocol):
    """An equation that does not depend on the time."""

    @property
    def is_local(self) -> bool:
        """Whether the preconditioner is cheap and pointwise, rather than costly and close."""

    def rhs(self, p: Floats) -> Floats:
        """dp/dt."""

    def refine_tails(self, before: Floats, after: Floats, step: float) -> tuple[Floats, float]:
        """`after` with better far tails, and the highest rate at which one of them is growing."""

    def preconditioner(self, p: Floats, c: float) -> Preconditioner:
        """Roughly the inverse of 1 - c * Jacobian at p."""


@np.errstate(all="ignore")  # a step that overflows is tried again
def advance(system: System, tolerance: float, p: Floats, task: Task) -> Progress[Floats]:
    """Integrate one segment. `tolerance` bounds a step's error, summed over a group's points."""
    stepper = _Stepper(system, p, tolerance)
    for frame, time in enumerate(task.times):
        while stepper.t < time:
            if stepper.evaluations > task.budget:
                return Progress(p, stepper.t, stepper.evaluations)
            stepper.try_step(float(task.times[-1]))
        p = stepper.state_at(time)
        task.frames[frame : frame + 1] = p
    # The next segment's rates could magnify an error below zero.
    return Progress(as_probabilities(p), task.times[-1], stepper.evaluations)


class _Stepper:
    """Steps from time 0."""

    def __init__(self, system: System, start: Floats, tolerance: float) -> None:
        self.t, self.evaluations = 0.0, 0
        self._system, self._tolerance = system, tolerance
        self._times, self._states = [0.0], start[None]  # the newest first
        self._order = self._last_order = 1
        self._steps_at_order = 0
        # So little moves in the first step that it needs no estimate of its error.
        self._step = tolerance / (_size(system.rhs(start)) + _LEAST_PACE)
        self._solvable = math.inf  # the longest step at which the iteration may converge
        self._preconditioner: Preconditioner | None = None
        self._preconditioned_c = 0.0

    def state_at(self, t: float) -> Floats:
        """The state at a time within the last step."""
        return self._through_past(t, self._last_order)

    def try_step(self, end: float) -> None:
        """Go one step towards `end`, or else shorten the step."""
        order, t = self._order, min(self.t + self._step, end)
        step, past = t - self.t, self._times[:order]
        if not step > 0:
            self.evaluations += 1  # so that the caller's budget ends a run that is stuck
            return
        c = 1 / sum(1 / (t - then) for then in past)
        base = self._blend(
            [c / (t - then) * w for then, w in zip(past, _lagrange(past, t), strict=True)]
        )
        guess = self._through_past(t, order)
        solved = self._solve(base, c, self._first_iterate(guess))
        if solved is None:
            self._step, self._solvable = 0.4 * step, 0.6 * step
            self._change_order(max(order - 1, 1))
            return

        def resize(other: int) -> float:
            correction = solved - (guess if other == order else self._through_past(t, other))
            error = _size(correction) * step / (t - self._times[other]) / self._tolerance
            return math.pow(error + 1e-12, -1 / (other + 1))

        factor = resize(order) if self.t else 2.0
        if factor < 1:
            self._step = step * max(_SAFETY * factor, 0.2)
            if order > 1 and resize(order - 1) > factor:
                self._change_order(order - 1)
            return
        self._last_order, self._steps_at_order = order, self._steps_at_order + 1
        if self._steps_at_order > order:
            for other in (order - 1, order + 1):
                if 1 <= other < len(self._times) and (rival := resize(other)) > factor:
                    factor = rival
                    self._change_order(other)
        self._step = min(step * min(_SAFETY * factor, _MAX_GROWTH[self._order]), self._solvable)
        self._solvable *= 1.25
        p, growth = self._system.refine_tails(self._states[0], solved, step)
        if growth > 0:
            self._step = min(self._step, _MOST_REGROWTH / growth)
        self.t, self._times = t, [t, *self._times[:_MAX_ORDER]]
        self._states = np.concatenate([p[None], self._states[:_MAX_ORDER]])

    def _change_order(self, order: int) -> None:
        self._order, self._steps_at_order = order, 0

    def _through_past(self, t: float, order: int) -> Floats:
        return self._blend(_lagrange(self._times[: order + 1], t))

    def _blend(self, weights: list[float]) -> Floats:
        rows = self._states[: len(weights)].reshape(len(weights), -1)
        blend: Floats = (np.array(weights) @ rows).reshape(self._states.shape[1:])
        return blend

    def _first_iterate(self, guess: Floats) -> Floats:
        """Extrapolation turns nearly empty points into noise, which their fast rates magnify."""
        now = self._states[0]
        trusted = np.abs(now) > _NEARLY_EMPTY * self._tolerance / now.shape[-1]
        if self._system.is_local:
            trusted |= (guess > 0.5 * now) & (guess < 2 * now)  # a smooth tail may yet regrow
        return np.where(trusted, guess, now)

    def _solve(self, base: Floats, c: float, p: Floats) -> Floats | None:
        system, preconditioner = self._system, self._preconditioner
        if (
            preconditioner is None
            or system.is_local
            or not 1 / _STALE < c / self._preconditioned_c < _STALE
        ):
            preconditioner, self._preconditioned_c = system.preconditioner(p, c), c
        self._preconditioner = None
        misfits, iterates = np.empty((2, _MAX_ITERATIONS, p.size))
        for i in range(_MAX_ITERATIONS):
            self.evaluations += 1
            residual = base + c * system.rhs(p) - p
            move = preconditioner(residual)
            # A pointwise preconditioner hides residuals where rates are fast, so judge those.
            misfit = residual if system.is_local else move
            p, size = p + move, _size(misfit)
            if size < _UNSOLVED * self._tolerance:
                self._preconditioner = preconditioner if i < _SLOW else None
                return p
            if not size < 1e6:
                break
            misfits[i], iterates[i] = misfit.ravel(), p.ravel()
            if i:
                p = _least_misfit(misfits[: i + 1], iterates[: i + 1]).reshape(p.shape)
        return None


def _size(change: Floats) -> float:
    return float(np.abs(change).sum(axis=-1).max())


def _lagrange(nodes: list[float], t: float) -> list[float]:
    """The weight of each node's value in the polynomial through them all, at t."""
    return [math.prod((t - b) / (a - b) for b in nodes if b != a) for a in nodes]


def _least_misfit(misfits: Floats, iterates: Floats) -> Floats:
    """Mix the iterates with the weights, of sum 1, that make the least of their misfits."""
    others = misfits[:-1] - misfits[-1]
    gram = others @ others.T
    np.fill_diagonal(gram, gram.diagonal() * (1 + 1e-10) + 1e-300)  # or it may be singular
    weights = np.linalg.solve(gram, others @ misfits[-1])
    mixed: Floats = iterates[-1] - weights @ (iterates[:-1] - iterates[-1])
    return mixed
