"""Run a finite population through a scenario's timed changes."""

from collections.abc import Callable

import numpy as np

from socialfield.arrays import Floats, Integers, read_only
from socialfield.compiled.chance import normal_quantiles
from socialfield.errors import SimulationError
from socialfield.model.rates import Rates, rates_of
from socialfield.models.line.individuals.budget import (
    Allowance,
    budget_of,
    explain_failure,
    explain_refusal,
    sample_size,
)
from socialfield.models.line.individuals.forecast import expected_work, is_light
from socialfield.models.line.individuals.result import IndividualsResult
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.starts import log_start
from socialfield.scenario.timeline import segments
from socialfield.solvers.individuals.jumps import jump_until, new_channels, new_crowd
from socialfield.solvers.individuals.langevin import new_walkers, walk_until
from socialfield.theory.spaces import positions

Advance = Callable[[Rates, Floats, Floats, Floats, float], tuple[float, float]]
"""From rates, times, room for counts and paths, and a budget, to the time reached and the work."""

_DOUBT = 1.5  # a forecast is rough, and must not turn away a run that would finish


def simulate_individuals(
    scenario: LineScenario, t: Floats, limit: Allowance | None = None
) -> IndividualsResult:
    """The frames at the times `t`. Raises `SimulationError` if they take too much work."""
    limit = limit or Allowance(_DOUBT * budget_of(scenario), budget_of(scenario))
    if not is_light(scenario, t[-1], limit.expected):
        work = expected_work(scenario, t[-1])
        if work > limit.expected:
            raise SimulationError(explain_refusal(scenario, work, t[-1], limit))
    sizes = np.array([group.individuals for group in scenario.groups], np.int64)
    sample, budget = sample_size(scenario), limit.most
    counts = np.zeros((len(t), len(sizes), scenario.points))
    places = np.zeros((len(t), len(sizes), sample))
    advance = _population(scenario, sizes, sample)
    timeline = [stage for stage in segments(scenario) if stage.start < t[-1]]
    ends = [*(stage.start for stage in timeline[1:]), t[-1]]
    first = 0
    for (start, current), end in zip(timeline, ends, strict=True):
        last = int(t.searchsorted(end, "right"))
        stops = np.concatenate((t[first:last], (end,))) - start
        reached, work = advance(
            rates_of(current), stops, counts[first:last], places[first:last], budget
        )
        if reached < stops[-1] or work >= budget:
            raise SimulationError(explain_failure(current, start + reached, t[-1], limit))
        first, budget = last, budget - work
    groups, people = np.nonzero(np.arange(sample) < sizes[:, None])
    groups.flags.writeable = False
    x = positions(scenario.points)
    paths = np.interp(places[:, groups, people], np.arange(len(x)), x)
    P = counts / sizes[:, None]
    return IndividualsResult(scenario, read_only(t), read_only(P), read_only(paths), groups)


def _population(scenario: LineScenario, sizes: Integers, sample: int) -> Advance:
    """Draw each person from the start, and return what moves them on."""
    # NumPy promises the same raw stream in every release, but not the same distributions.
    stream = np.random.PCG64(scenario.seed)
    state = stream.random_raw(1)

    def uniform(count: int) -> Floats:
        return (stream.random_raw(count) >> np.uint64(11)) * 2.0**-53

    shares = np.exp(log_start(scenario)).cumsum(axis=1)
    points = [
        np.searchsorted(own, uniform(size) * own[-1], "right")
        for own, size in zip(shares, sizes.tolist(), strict=True)
    ]
    if scenario.equation == "jumps":
        crowd = new_crowd(points, scenario.points, sample)
        return lambda rates, *rest: jump_until(new_channels(rates, sizes), crowd, state, *rest)
    walkers = new_walkers([own + uniform(len(own)) - 0.5 for own in points], scenario.points)
    return lambda rates, *rest: walk_until(rates, walkers, state, normal_quantiles(), *rest)
