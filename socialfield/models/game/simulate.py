"""Run a game, in the logarithms of its shares.

A losing strategy shrinks exponentially, past any absolute tolerance, and when it comes back depends
on just how small it got.
"""

import numpy as np

from socialfield.arrays import Floats, read_only
from socialfield.model.general import gain_minus_loss
from socialfield.models.choices.equations import setting_of, start_of
from socialfield.models.choices.simulate import ChoiceResult, UserRates, simulate_choices
from socialfield.models.game.scenario import GameScenario
from socialfield.solvers.stepping import Method, Slope, frame_times, integrate

_RARE = 1e-20  # under imitation, the growth per head of a smaller share is the same
_NOBODY = -1e30  # a logarithm that no growth within the limits of a scenario can make up for
_METHOD = Method(
    "LSODA",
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
        return simulate_choices(scenario, rates, pair_rates)
    t, start = frame_times(scenario), start_of(scenario)
    logs = np.log(start, out=np.full_like(start, _NOBODY), where=start > 0)
    P = _shares(integrate(scenario, _growth_per_head, logs, t, _METHOD, _with_first_mutants))
    P[0] = start
    return ChoiceResult(scenario, read_only(t), read_only(P))


def _shares(logs: Floats) -> Floats:
    weights = np.exp(logs - logs.max(axis=-1, keepdims=True))
    shares: Floats = weights / weights.sum(axis=-1, keepdims=True)
    return shares


def _growth_per_head(stage: GameScenario) -> Slope:
    setting = setting_of(stage)

    def slope(_t: float, logs: Floats) -> Floats:
        p = np.maximum(_shares(logs), _RARE)
        return gain_minus_loss(setting.rates(p), p) / p

    return slope


def _with_first_mutants(stage: GameScenario, logs: Floats) -> Floats:
    """Mutation lifts even an empty strategy to a rare one at once."""
    mutating = np.array([[group.mutation > 0] for group in stage.groups])
    return np.where(mutating, np.maximum(logs, np.log(_RARE)), logs)
