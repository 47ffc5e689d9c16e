"""The equations of game dynamics, and their steady states, which game theory calls rest points.

The rates are a special case of those on labelled choices. They are integrated in the logarithms of
the shares. A losing strategy shrinks exponentially, past any absolute tolerance, and when it comes
back depends on just how small it got.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
from scipy.integrate import LSODA

from socialfield.arrays import Floats, as_probabilities, read_only, softmax
from socialfield.models.choices.equations import ChoiceResult, UserRates, simulate_choices, start_of
from socialfield.models.game.scenario import GameScenario
from socialfield.scenario.timeline import frame_times, segments
from socialfield.solvers.problem import Problem, Progress, Task, out_of_budget, solve
from socialfield.solvers.scipy_ode import Method, integrate
from socialfield.theory.boltzmann import gain_minus_loss
from socialfield.theory.kernels import inverse_distances
from socialfield.theory.rates import Rates, readiness_to_copy
from socialfield.theory.utilities import success

_RARE = 1e-20  # under imitation, the growth per head of a smaller share is the same
_NOBODY = -1e30  # a logarithm that no growth within the limits of a scenario can make up for
_METHOD = Method(
    LSODA,
    rtol=1e-11,
    atol=1e-10,
    budget=60_000,
    advice="Shorten the duration, or lower the imitation or the differences of the payoffs.",
)

Stability = Literal["stable", "unstable", "neutral"]

SAME_PLACE = 1e-6
NUDGE = 0.01
_DIFFERENCE = 1e-6
_NO_GROWTH = 1e-8  # of the fastest rate; the differences are good to about 1e-10
_MOST_STEPS = 40


def relative_payoffs(scenario: GameScenario) -> Floats:
    """The array [a, x, b, y] that gives E_a(x) - E_a(first strategy) when summed with p[b, y].

    Only differences of success count. Taking them first keeps a large common payoff from
    drowning them in rounding. The environment joins the first group's matrix, as p sums to 1.
    """
    payoffs = np.array([group.payoffs for group in scenario.groups]).transpose(0, 2, 1, 3)
    environment = np.array([group.environment for group in scenario.groups])
    relative: Floats = np.ascontiguousarray(payoffs - payoffs[:, :1])
    relative[:, :, 0] += (environment - environment[:, :1])[:, :, None]
    return relative


def rates_of(scenario: GameScenario) -> Rates:
    """Imitation of the more successful within each group, and mutation as spontaneous change."""
    mutation = np.array([group.mutation for group in scenario.groups])[:, None, None]
    imitation = np.diag([group.imitation for group in scenario.groups])
    payoffs = relative_payoffs(scenario)
    return Rates(
        mutation * inverse_distances(len(scenario.strategies)),
        lambda p: readiness_to_copy(success(payoffs, p)),
        imitation,
        np.zeros_like(imitation),
    )


def simulate_game(
    scenario: GameScenario,
    rates: UserRates | None = None,
    pair_rates: UserRates | None = None,
    times: Floats | None = None,
) -> ChoiceResult:
    """The user's rates may fill an empty strategy at any time, which logarithms cannot follow."""
    if rates is not None or pair_rates is not None:
        return simulate_choices(rates_of, scenario, rates, pair_rates, times)
    t, start = frame_times(scenario, times), start_of(scenario)
    logs = np.log(start, out=np.full_like(start, _NOBODY), where=start > 0)
    explain = partial(out_of_budget, _METHOD.advice)
    P = softmax(
        solve(Problem(logs, logs, segments(scenario), _step, _METHOD.budget, explain), t).frames
    )
    P[0] = start
    return ChoiceResult(scenario, read_only(t), read_only(P))


def _step(game: GameScenario, logs: Floats, task: Task) -> Progress[Floats]:
    rates = rates_of(game)

    def growth_per_head(_t: float, logs: Floats) -> Floats:
        p = np.maximum(softmax(logs), _RARE)
        return gain_minus_loss(rates.matrix(p), p) / p

    # Mutation lifts even an empty strategy to a rare one at once.
    mutating = np.array([[group.mutation > 0] for group in game.groups])
    logs = np.where(mutating, np.maximum(logs, np.log(_RARE)), logs)
    return integrate(_METHOD, growth_per_head, logs, task)


class RestPoint(NamedTuple):
    """A state [group, choice] that does not change. "Neutral": the linear terms do not decide."""

    P: Floats
    stability: Stability
    growth: complex  # the eigenvalue with the largest real part
    direction: Floats  # its eigenvector, shaped like P, with 1 as the size of its largest entry


def rhs(rates: Rates, p: Floats) -> Floats:
    """dp/dt."""
    return gain_minus_loss(rates.matrix(p), p)


def rest_points(rates: Rates, guesses: Iterable[Floats]) -> list[RestPoint]:
    """The distinct rest points that Newton's method reaches from the guesses."""
    found: list[RestPoint] = []
    for guess in guesses:
        p = _newton(rates, guess)
        if p is not None and all(np.abs(p - known.P).max() > 100 * SAME_PLACE for known in found):
            found.append(classified(rates, p))
    return found


def rest_point_near(rates: Rates, p: Floats, reach: float = SAME_PLACE) -> RestPoint | None:
    """The rest point from which no share of `p` differs by more than `reach`, if there is one."""
    rest = _newton(rates, p)
    return None if rest is None or np.abs(rest - p).max() > reach else classified(rates, rest)


def classified(rates: Rates, p: Floats) -> RestPoint:
    """A state known to be at rest, with its response to small disturbances."""
    jacobian = _jacobian(rates, p)
    values, vectors = np.linalg.eig(jacobian)
    leading = values.real.argmax()
    growth, direction = complex(values[leading]), _as_shift(vectors[:, leading].real, p)
    noise = _NO_GROWTH * max(np.abs(jacobian).max(), rates.matrix(p).max())
    # Where all linear terms vanish, the matrix holds nothing but the error of its differences.
    noise += np.abs(jacobian - _jacobian(rates, p, 4 * _DIFFERENCE)).max()
    stability: Stability = "neutral"
    if abs(growth.real) > noise:
        stability = "unstable" if growth.real > 0 else "stable"
    return RestPoint(p, stability, growth, direction / np.abs(direction).max())


def nudged(point: RestPoint, size: float = NUDGE) -> Floats:
    """A state beside a rest point, in the direction in which it is left fastest."""
    either = (point.P + size * point.direction, point.P - size * point.direction)
    return as_probabilities(max(either, key=lambda p: np.minimum(p, 0).sum()))


def _as_shift(free: Floats, p: Floats) -> Floats:
    """A change of all shares from one of all but each group's last, which keeps the sum."""
    shift = free.reshape(len(p), -1)
    return np.hstack([shift, -shift.sum(axis=1, keepdims=True)])


def _jacobian(rates: Rates, p: Floats, step: float = _DIFFERENCE) -> Floats:
    shifts = (_as_shift(free, p) for free in step * np.eye(p.size - len(p)))
    columns = [rhs(rates, p + shift) - rhs(rates, p - shift) for shift in shifts]
    return np.column_stack([column[:, :-1].ravel() for column in columns]) / (2 * step)


def _newton(rates: Rates, p: Floats) -> Floats | None:
    for _ in range(_MOST_STEPS):
        w = rates.matrix(p)
        residual = gain_minus_loss(w, p)[:, :-1].ravel()
        if not residual.any():
            return p
        jacobian = _jacobian(rates, p)
        # Least squares, since a line of rest points makes the matrix singular.
        step = np.linalg.lstsq(jacobian, -residual, rcond=1e-9)[0].astype(np.float64)
        before, p = p, as_probabilities(p + _as_shift(step, p))
        if np.abs(p - before).max() < 1e-10:
            fastest = max(np.abs(jacobian).max(), w.max())
            return p if np.abs(residual).max() <= 1e-9 * fastest else None
    return None


def game_rest_points(scenario: GameScenario) -> list[RestPoint]:
    """Without mutation, all that are isolated. With it, those that Newton's method finds from them.

    The work grows as 2 to the power of groups times strategies.
    """
    guesses = list(_equally_successful(relative_payoffs(scenario)))
    if any(group.mutation for group in scenario.groups):
        # Strong mutation pulls the rest points towards equal shares.
        even = np.full_like(start_of(scenario), 1 / len(scenario.labels))
        guesses += [even, *(0.7 * guess + 0.3 * even for guess in guesses)]
    return rest_points(rates_of(scenario), guesses)


def _equally_successful(payoffs: Floats) -> Iterator[Floats]:
    """For each choice of strategies in use, the state in which those of a group do equally well."""
    groups, count = payoffs.shape[:2]
    success = payoffs.reshape(groups * count, -1) / (np.abs(payoffs).max() or 1)
    membership = np.repeat(np.eye(groups), count, axis=0)
    subsets = list(product((False, True), repeat=count))[1:]
    for used in map(np.ravel, product(subsets, repeat=groups)):
        # The unknowns are the shares in use, and each group's common success.
        members = membership[used]
        system = np.block(
            [[success[np.ix_(used, used)], -members], [members.T, np.zeros((groups, groups))]]
        )
        if np.linalg.cond(system) > 1e12:
            continue
        shares = np.linalg.solve(system, np.r_[np.zeros(len(members)), np.ones(groups)])[:-groups]
        if shares.min() > 0:
            p = np.zeros(groups * count)
            p[used] = shares
            yield p.reshape(groups, count)
