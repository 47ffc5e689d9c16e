"""Run a game, in the logarithms of its shares.

A losing strategy shrinks exponentially, past any absolute tolerance, and when it comes back depends
on just how small it got.
"""

from functools import partial

import numpy as np
from scipy.integrate import LSODA

from socialfield.arrays import Floats, read_only, softmax
from socialfield.models.choices.equations import start_of
from socialfield.models.choices.simulate import ChoiceResult, UserRates, simulate_choices
from socialfield.models.game.equations import rates_of
from socialfield.models.game.scenario import GameScenario
from socialfield.scenario.timeline import frame_times, segments
from socialfield.solvers.problem import Problem, Progress, Task, out_of_budget, solve
from socialfield.solvers.scipy_ode import Method, integrate
from socialfield.theory.boltzmann import gain_minus_loss

_RARE = 1e-20  # under imitation, the growth per head of a smaller share is the same
_NOBODY = -1e30  # a logarithm that no growth within the limits of a scenario can make up for
_METHOD = Method(
    LSODA,
    rtol=1e-11,
    atol=1e-10,
    budget=60_000,
    advice="Shorten the duration, or lower the imitation or the differences of the payoffs.",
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
