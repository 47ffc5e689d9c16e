"""From a scenario of any kind to its result."""

from collections.abc import Callable
from inspect import signature

from socialfield.errors import ScenarioError
from socialfield.models.choices.scenario import LabelledScenario
from socialfield.models.choices.simulate import UserRates, simulate_choices
from socialfield.models.game.scenario import GameScenario
from socialfield.models.game.simulate import simulate_game
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.simulate import simulate_line
from socialfield.models.network.scenario import NetworkScenario
from socialfield.models.network.simulate import SympathyRule, simulate_network
from socialfield.models.plane.scenario import PlaneScenario
from socialfield.models.plane.simulate import simulate_plane
from socialfield.models.result import Result
from socialfield.scenario.base import Scenario
from socialfield.solvers.memory.kernel import MemoryKernel

_SOLVERS: dict[type, Callable[..., Result]] = {
    LineScenario: simulate_line,
    GameScenario: simulate_game,
    LabelledScenario: simulate_choices,
    NetworkScenario: simulate_network,
    PlaneScenario: simulate_plane,
}


def simulate(
    scenario: Scenario,
    *,
    rates: UserRates | None = None,
    pair_rates: UserRates | None = None,
    memory_kernel: MemoryKernel | None = None,
    sympathy_rule: SympathyRule | None = None,
) -> Result:
    """Run a scenario.

    On labelled choices, `rates` [group, to, from] and `pair_rates` [group, other group, to,
    other's to, from, other's from] add to its own. Each is an array, or a function of time.

    On the line, `memory_kernel(lag)` weights the flows of the past. It is used as it is: one whose
    integral is 1 keeps the pace of the run without memory.

    On a network, `sympathy_rule(t, x, P, S)` gives the sympathies [who, whom] that S moves towards.

    Raises `SimulationError`, which says what to change, if it cannot be done within the budget.
    """
    if not isinstance(scenario, Scenario):
        raise TypeError(
            f"simulate needs a Scenario, not {type(scenario).__name__}. "
            "Get one from socialfield.load."
        )
    solve = next(solver for kind, solver in _SOLVERS.items() if isinstance(scenario, kind))
    offered = {
        "rates": rates,
        "pair_rates": pair_rates,
        "memory_kernel": memory_kernel,
        "sympathy_rule": sympathy_rule,
    }
    extras = {name: value for name, value in offered.items() if value is not None}
    for name in extras:
        if name not in signature(solve).parameters:
            raise ScenarioError(f"The model '{scenario.model}' does not take {name}.")
    return solve(scenario, **extras)
