"""From a scenario of any model to its result."""

from collections.abc import Callable
from dataclasses import replace
from inspect import signature

import numpy as np
from numpy.typing import ArrayLike

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError
from socialfield.models.registry import model_of
from socialfield.models.result import Result
from socialfield.scenario.base import Scenario
from socialfield.scenario.quantities import DURATION
from socialfield.scenario.timeline import frame_times
from socialfield.wording import quoted


def simulate(
    scenario: Scenario,
    *,
    times: ArrayLike | None = None,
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
    times : array, optional
        The times of the frames, which ascend from 0 or later. The run still starts at 0, and the
        last time replaces the scenario's duration.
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
        The frames: at `times`, or else evenly spaced from time 0 to the duration.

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
    >>> socialfield.simulate(socialfield.load("compromise"), times=[1, 10, 100]).P.shape
    (3, 2, 96)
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
    for name in [*given, *["times"] * (times is not None)]:
        if name not in signature(run).parameters:
            raise ScenarioError(f"The model '{scenario.model}' does not take {name}.")
    if times is None:
        return replace(run(scenario, **given), has_own_rules=True) if given else run(scenario)
    wanted = _checked_times(times)
    try:
        scenario.with_values(frames=max(len(wanted), 2))
    except ScenarioError as error:
        raise ScenarioError(f"There are too many times, since each is a frame: {error}") from None
    scenario = scenario.with_values(duration=float(wanted[-1]))
    # The even frames are run too. The outcome is judged by them, and curves over time need them.
    whole = run(scenario, times=np.union1d(wanted, frame_times(scenario)), **given)
    whole = replace(whole, has_own_rules=bool(given))
    return whole._at(wanted, whole)


def _checked_times(times: ArrayLike) -> Floats:
    try:
        given = np.atleast_1d(times)
    except ValueError:
        given = np.array(None)
    if given.dtype.kind not in "iuf" or given.ndim != 1 or not len(given):
        raise ScenarioError(f"times must be a list of one or more numbers, not {quoted(times)}.")
    t = given.astype(np.float64)
    if (wrong := np.flatnonzero(~(t >= 0))).size:
        raise ScenarioError(f"times must be 0 or more, but times[{wrong[0]}] is {t[wrong[0]]:g}.")
    if (wrong := np.flatnonzero(t[1:] <= t[:-1]) + 1).size:
        raise ScenarioError(
            f"times must ascend, but times[{wrong[0]}] is {t[wrong[0]]:g}, after "
            f"{t[wrong[0] - 1]:g}. numpy.unique sorts them and drops repeats."
        )
    if not DURATION.low <= t[-1] <= DURATION.high:
        raise ScenarioError(f"The last of the times must be {DURATION.allowed}, not {t[-1]:g}.")
    return t
