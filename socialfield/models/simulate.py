"""From a scenario of any model to its result."""

from collections.abc import Callable
from inspect import signature

from numpy.typing import ArrayLike

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError
from socialfield.models.registry import model_of
from socialfield.models.result import Result
from socialfield.scenario.base import Scenario


def simulate(
    scenario: Scenario,
    *,
    rates: ArrayLike | Callable[[float], ArrayLike] | None = None,
    pair_rates: ArrayLike | Callable[[float], ArrayLike] | None = None,
    memory_kernel: Callable[[float], float] | None = None,
    sympathy_rule: Callable[[float, Floats, Floats, Floats], ArrayLike] | None = None,
) -> Result:
    """Run a scenario.

    Parameters
    ----------
    scenario : Scenario
        From `load`, perhaps changed by `with_values`.
    rates : array or function of time, optional
        On labelled choices: rates of spontaneous change [group, to, from], which add to the
        scenario's own.
    pair_rates : array or function of time, optional
        Likewise for meetings, as [group, other group, to, other's to, from, other's from].
    memory_kernel : function of the lag, optional
        On the line: the weight of the flows of the past. It is used as it is; one whose integral
        is 1 keeps the pace of the run without memory.
    sympathy_rule : function of (t, x, P, S), optional
        On a network: the sympathies [who, whom] that S moves towards.

    Returns
    -------
    Result
        The frames, evenly spaced from time 0 to the duration.

    Raises
    ------
    ScenarioError
        If the model does not take one of the keywords, or its value is not valid.
    SimulationError
        If the run takes more work than one run may, or needs Numba where there is none. The
        message says what to change.

    Examples
    --------
    >>> import socialfield
    >>> result = socialfield.simulate(socialfield.load("compromise"))
    >>> result.x[result.P[-1].argmax(axis=1)].round(2).tolist()  # where each group peaks
    [0.37, 0.37]
    """
    if not isinstance(scenario, Scenario):
        raise TypeError(
            f"simulate needs a Scenario, not {type(scenario).__name__}. "
            "Get one from socialfield.load."
        )
    run: Callable[..., Result] = model_of(scenario).simulate
    offered = {
        "rates": rates,
        "pair_rates": pair_rates,
        "memory_kernel": memory_kernel,
        "sympathy_rule": sympathy_rule,
    }
    given = {name: value for name, value in offered.items() if value is not None}
    for name in given:
        if name not in signature(run).parameters:
            raise ScenarioError(f"The model '{scenario.model}' does not take {name}.")
    return run(scenario, **given)
