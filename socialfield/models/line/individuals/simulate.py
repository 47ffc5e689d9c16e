"""Run a finite population. Both methods exist only in compiled form."""

from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats, Integers, read_only
from socialfield.errors import SimulationError
from socialfield.models.line.equations import log_start, rates_of
from socialfield.models.line.individuals.budget import (
    Allowance,
    budget_of,
    expected_work,
    explain_failure,
    explain_refusal,
    is_light,
    sample_size,
)
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import EQUATION_NAMES, SMOOTH_LIMITS, LineScenario
from socialfield.scenario.timeline import segments
from socialfield.solvers import engine
from socialfield.solvers.problem import Problem, Progress, Task, solve
from socialfield.theory.spaces import positions

_DOUBT = 1.5  # a forecast is rough, and must not turn away a run that would finish


@dataclass(frozen=True, eq=False)
class IndividualsResult(LineResult):
    """`P` is the histogram of everyone, and `K`, `Q` and `V` are those that it makes.

    `paths` holds the opinions of a sample of people as [frame, person], group after group, and
    `path_groups` the index of each one's group.
    """

    paths: Floats = field(repr=False)
    path_groups: Integers = field(repr=False)

    def arrays(self) -> dict[str, NDArray[Any]]:
        sample: dict[str, NDArray[Any]] = {
            "paths": self.paths,
            "path_groups": self.path_groups,
            "path_forces": self.path_forces,
        }
        return super().arrays() | sample

    @property
    def followed(self) -> int:
        """The index of the person whom the scenario follows, or of the sample's last."""
        return min(self.scenario.followed, len(self.path_groups)) - 1

    @cached_property
    def path_forces(self) -> Floats:
        """The social force on each person of the sample, as [frame, person]."""
        return read_only(self.along_paths(self.K))

    def along_paths(self, values: Floats) -> Floats:
        """Values of [frame, group, point] where the people of the sample are."""
        # Rounded, or a person on a point would feel a trace of a far larger value beside it.
        places = np.round((self.paths - self.x[0]) / self.dx, 9)
        below = np.minimum(places.astype(int), len(self.x) - 2)
        part, frames = places - below, np.arange(len(self.t))[:, None]
        low, high = (values[frames, self.path_groups, point] for point in (below, below + 1))
        between: Floats = (1 - part) * low + part * high
        return between


def simulate_individuals(
    scenario: LineScenario, t: Floats, limit: Allowance | None = None
) -> IndividualsResult:
    """The frames at the times `t`. Raises `SimulationError` if they take too much work."""
    smooth = EQUATION_NAMES[SMOOTH_LIMITS[scenario.equation]]
    engine.require("A run of individuals", f"The {smooth} equation works without it.")
    limit = limit or Allowance(_DOUBT * budget_of(scenario), budget_of(scenario))
    if not is_light(scenario, t[-1], limit.expected):
        work = expected_work(scenario, t[-1])
        if work > limit.expected:
            raise SimulationError(explain_refusal(scenario, work, t[-1], limit))
    sizes = np.array([group.individuals for group in scenario.groups], np.int64)
    sample = sample_size(scenario)
    frames = solve(_problem(scenario, sizes, sample, limit), t).frames
    counts, places = np.split(frames, [scenario.points], axis=2)
    groups, people = np.nonzero(np.arange(sample) < sizes[:, None])
    groups.flags.writeable = False
    x = positions(scenario.points)
    paths = np.interp(places[:, groups, people], np.arange(len(x)), x)
    P = counts / sizes[:, None]
    return IndividualsResult(scenario, read_only(t), read_only(P), read_only(paths), groups)


def _problem(
    scenario: LineScenario, sizes: Integers, sample: int, limit: Allowance
) -> Problem[LineScenario, Any]:
    """A frame holds each group's histogram, and after that the places of its sample, in points."""
    from socialfield.solvers.compiled import gillespie, langevin
    from socialfield.solvers.compiled.rates import line_rates
    from socialfield.solvers.compiled.rng import normal_quantiles

    points, by_jumps = scenario.points, scenario.equation == "jumps"
    first_rng, cells, places = _draw_start(scenario, sizes)
    start = np.zeros((len(sizes), points + sample))
    for row, own, where in zip(start, cells, cells if by_jumps else places, strict=True):
        row[:points] = np.bincount(own, minlength=points)
        row[points : points + len(where)] = where[:sample]

    def step(current: LineScenario, state: Any, task: Task) -> Progress[Any]:
        (people, rng), rates = deepcopy(state), line_rates(rates_of(current))
        records = [np.zeros(part.shape) for part in np.split(task.frames, [points], axis=2)]
        job = task.times, records[0], records[1], task.budget
        if by_jumps:
            reached, work = gillespie.jump_until(
                gillespie.new_channels(rates, sizes), people, rng, *job
            )
        else:
            reached, work = langevin.walk_until(rates, people, rng, normal_quantiles(), *job)
        np.concatenate(records, axis=2, out=task.frames)
        return Progress((people, rng), reached, work)

    people = (
        gillespie.new_crowd(cells, points, sample)
        if by_jumps
        else langevin.new_walkers(places, points)
    )
    explain = partial(explain_failure, scenario, limit)
    return Problem(start, (people, first_rng), segments(scenario), step, limit.most, explain)


def _draw_start(
    scenario: LineScenario, sizes: Integers
) -> tuple[Any, list[Integers], list[Floats]]:
    """The state of the run's generator, each person's point, and their place within its cell."""
    # NumPy promises the same raw stream in every release, but not the same distributions.
    stream = np.random.PCG64(scenario.seed)
    rng = stream.random_raw(1)

    def uniform(count: int) -> Floats:
        return (stream.random_raw(count) >> np.uint64(11)) * 2.0**-53

    shares = np.exp(log_start(scenario)).cumsum(axis=1)
    cells = [
        np.searchsorted(own, uniform(size) * own[-1], "right")
        for own, size in zip(shares, sizes.tolist(), strict=True)
    ]
    return rng, cells, [own + uniform(len(own)) - 0.5 for own in cells]
