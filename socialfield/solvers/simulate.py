"""From a scenario of any kind to its result."""

from collections.abc import Callable
from inspect import signature

from socialfield.errors import ScenarioError
from socialfield.scenario.base import Scenario
from socialfield.scenario.choices import LabelledScenario
from socialfield.scenario.game import GameScenario
from socialfield.scenario.line import LineScenario
from socialfield.scenario.network import NetworkScenario
from socialfield.scenario.plane import PlaneScenario
from socialfield.solvers.choices import UserRates, simulate_choices
from socialfield.solvers.game import simulate_game
from socialfield.solvers.line import simulate_line
from socialfield.solvers.memory.kernel import MemoryKernel
from socialfield.solvers.network import SympathyRule, simulate_network
from socialfield.solvers.plane import simulate_plane
from socialfield.solvers.result import Result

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
