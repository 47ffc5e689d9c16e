"""The equations of game dynamics: a special case of the rates on labelled choices.

They are integrated in the logarithms of the shares. A losing strategy shrinks exponentially, past
any absolute tolerance, and when it comes back depends on just how small it got.
"""

from functools import partial

import numpy as np
from scipy.integrate import LSODA

from socialfield.arrays import Floats, read_only, softmax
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
    scenario: GameScenario, rates: UserRates | None = None, pair_rates: UserRates | None = None
) -> ChoiceResult:
    """The user's rates may fill an empty strategy at any time, which logarithms cannot follow."""
    if rates is not None or pair_rates is not None:
        return simulate_choices(rates_of, scenario, rates, pair_rates)
    t, start = frame_times(scenario), start_of(scenario)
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
