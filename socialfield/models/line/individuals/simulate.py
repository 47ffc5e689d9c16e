"""Run a finite population within a budget of work. Both methods exist only in compiled form."""

import math
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from socialfield.arrays import Floats, Integers, read_only
from socialfield.errors import SimulationError
from socialfield.models.labelled import Variables
from socialfield.models.line.equations import log_start
from socialfield.models.line.frames import attempt, stiffness_remedies
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import EQUATION_NAMES, SMOOTH_LIMITS, LineScenario
from socialfield.models.line.time_course import rates_in_time, rates_of_frames, with_broadcasts
from socialfield.scenario.quantities import SAMPLED_PEOPLE
from socialfield.scenario.timeline import in_force, segments
from socialfield.solvers import engine
from socialfield.solvers.problem import Problem, Progress, Task, solve, spans
from socialfield.solvers.schedule import in_stairs
from socialfield.theory.boltzmann import exit_rates
from socialfield.theory.rates import UtilityRates
from socialfield.theory.spaces import positions
from socialfield.wording import any_of

_SAMPLES = 16  # times in the whole run; each segment gets at least one
_TOLERANCE, _EVALUATIONS = 1e-3, 5000.0
_PASSES_A_JUMP = 1.15  # some draws are turned down
_JUMPS_TO_FREEZE = 0.1  # jumps a person, per member of the group, until imitation alone ends
_MOST_WORK_A_MEETING = 20.0
_MOST_PATH_VALUES = 250_000
# The work for any population, for each person, and at most: in passes through the trees of
# jumps, or in steps of one person.
_LIMITS = {"jumps": (3e7, 2e3, 3e8), "langevin": (1.5e8, 1e4, 1.5e9)}

_GOLDEN = (5**0.5 - 1) / 2
_DOUBT = 1.5  # a forecast is rough, and must not turn away a run that would finish


class Allowance(NamedTuple):
    """A run starts if it expects at most the work `expected`, and is stopped at `most`."""

    expected: float
    most: float
    name: str = "the work that one run may take"
    postscript: str = ""


def sample_size(scenario: LineScenario) -> int:
    """Of how many people of a group the paths are kept."""
    return min(SAMPLED_PEOPLE, _MOST_PATH_VALUES // (scenario.frames * len(scenario.groups)))


def budget_of(scenario: LineScenario) -> float:
    """The work that a run may take."""
    base, each, most = _LIMITS[scenario.equation]
    return min(base + each * sum(group.individuals for group in scenario.groups), most)


def explain_failure(scenario: LineScenario, limit: Allowance, reached: float, end: float) -> str:
    """Where a run stopped, and what would let it finish."""
    current = in_force(scenario, reached)
    duration = reached / 2 if reached > 1e-9 * end else None
    return (
        f"{EQUATION_NAMES[current.equation]} could not be followed past t = {reached:.3g} of "
        f"{end:.3g} within {limit.name}. {_advice(current, duration)}{limit.postscript}"
    )


def explain_refusal(scenario: LineScenario, work: float, end: float, limit: Allowance) -> str:
    """Why a run that expects so much work is not begun, and what would let it finish."""
    excess = work / min(limit.expected, limit.most)
    return (
        f"{EQUATION_NAMES[scenario.equation]} would need about {excess:,.1f} times {limit.name}. "
        f"{_advice(scenario, end / excess / 2)}{limit.postscript}"
    )


def _advice(scenario: LineScenario, duration: float | None) -> str:
    remedies = [f"shorten the duration to {float(f'{duration:.2g}'):g}"] if duration else []
    remedies += stiffness_remedies(scenario)
    return any_of([*remedies, "use fewer individuals", "switch to the Boltzmann-like equation"])


def is_light(scenario: LineScenario, end: float, work: float) -> bool:
    """Whether so few meetings take place that a forecast will hardly exceed `work`."""
    fastest = max(
        max(group.imitation + group.avoidance + group.spontaneous for group in each.groups)
        * max(sum(group.size for group in each.groups), 1.0)
        * max(map(max, each.contacts or [[1.0]]))
        for _, each in segments(scenario)
    )
    people = sum(group.individuals + scenario.points for group in scenario.groups)
    return _MOST_WORK_A_MEETING * people * fastest * end < work


def expected_work(scenario: LineScenario, end: float) -> float:
    """The work up to the time `end`, from a rough run of an endless population.

    It leaves out the first rush and the noise of a finite crowd, so it errs on the low side.
    """
    samples = []
    for start, stop, _ in spans(segments(scenario), end):
        count = math.ceil(_SAMPLES * (stop - start) / end)
        span = (stop - start) / max(count, 1)
        samples += [(start + (k + 0.5) * span, span) for k in range(count)]
    rough = scenario.model_copy(update={"equation": "boltzmann"})
    t, lengths = np.transpose(samples)
    frames = attempt(rough, t, _TOLERANCE, _EVALUATIONS).frames
    sizes = np.array([group.individuals for group in scenario.groups], np.float64)
    pieces = rates_of_frames(scenario, t[: len(frames)], frames)
    states = [(rates, p) for rates, own in pieces for p in own]
    seen = [(span, *state) for span, state in zip(lengths.tolist(), states, strict=False)]
    if scenario.equation == "langevin":
        longest = end / (scenario.frames - 1)
        return sum(span * _steps(rates, sizes, p, longest) for span, rates, p in seen)
    each = sum(span * (p * exit_rates(rates, p)).sum(axis=1) for span, rates, p in seen)
    if not any(rates.all_spontaneous.any() for _, rates, _ in seen):
        each = np.minimum(each, _JUMPS_TO_FREEZE * sizes)  # a finite crowd comes to a halt
    return _PASSES_A_JUMP * float((sizes * each).sum())


def _steps(rates: UtilityRates, sizes: Floats, p: Floats, longest: float) -> float:
    """The steps of all people for each unit of time."""
    from socialfield.solvers.compiled.langevin import new_walkers, walking_pace
    from socialfield.solvers.compiled.rates import line_rates

    walkers = new_walkers([np.empty(int(size)) for size in sizes], p.shape[1])
    # Nobody is in the thin tails, where steps are shortest.
    present = (sizes[:, None] * p >= 0.5) | (p >= 0.5 * p.max(axis=1, keepdims=True))
    walkers.counts[:] = sizes[:, None] * p * present
    return walking_pace(line_rates(rates), walkers, longest)


@dataclass(frozen=True, eq=False)
class IndividualsResult(LineResult):
    """`P` is the histogram of everyone, and `K`, `Q` and `V` are those that it makes.

    `paths` holds the opinions of a sample of people as [frame, person], group after group, and
    `path_groups` the index of each one's group.
    """

    _by_frame = ("t", "P", "paths")

    paths: Floats = field(repr=False)
    path_groups: Integers = field(repr=False)

    def arrays(self) -> dict[str, NDArray[Any]]:
        sample: dict[str, NDArray[Any]] = {
            "paths": self.paths,
            "path_groups": self.path_groups,
            "path_forces": self.path_forces,
        }
        return super().arrays() | sample

    def _other_variables(self) -> Variables:
        return {
            "paths": (("t", "person"), self.paths),
            "path_forces": (("t", "person"), self.path_forces),
            "path_groups": (("person",), np.array(self.scenario.names)[self.path_groups]),
        }

    @property
    def followed(self) -> int:
        """The index of the person whom the scenario follows, or of the nearest who can move."""
        wanted = min(self.scenario.followed, len(self.path_groups)) - 1
        if self.path_groups[wanted] not in self.scenario.broadcasters:
            return wanted
        free = np.flatnonzero(~np.isin(self.path_groups, self.scenario.broadcasters))
        return int(min(free, key=lambda person: abs(person - wanted), default=wanted))

    @cached_property
    def path_forces(self) -> Floats:
        """The social force on each person of the sample, as [frame, person]."""
        return read_only(self.along_paths(self.K))

    def along_paths(self, values: Floats) -> Floats:
        """Values of [frame, group, point] where the people of the sample are."""
        # Rounded, or a person on a point would feel a trace of a far larger value beside it.
        places = np.round((self.paths - self.x[0]) / self.dx, 9)
        below = np.minimum(places.astype(int), len(self.x) - 2)
        part, rows = places - below, np.arange(len(self.t))[:, None] * values.shape[1]
        flat = (rows + self.path_groups) * len(self.x) + below  # several times quicker to look up
        low, high = values.take(flat), values.take(flat + 1)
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
    frames = solve(_problem(scenario, t[-1], sizes, sample, limit), t).frames
    counts, places = np.split(frames, [scenario.points], axis=2)
    groups, people = np.nonzero(np.arange(sample) < sizes[:, None])
    groups.flags.writeable = False
    x = positions(scenario.points)
    paths = np.interp(places[:, groups, people], np.arange(len(x)), x)
    P = with_broadcasts(scenario, t, counts / sizes[:, None])
    return IndividualsResult(scenario, read_only(t), read_only(P), read_only(paths), groups)


def _problem(
    scenario: LineScenario, end: float, sizes: Integers, sample: int, limit: Allowance
) -> Problem[UtilityRates, Any]:
    """A frame holds each group's histogram, and after that the places of its sample, in points."""
    from socialfield.solvers.compiled import any_kernel_jumps, gillespie, langevin
    from socialfield.solvers.compiled.rates import line_rates
    from socialfield.solvers.compiled.rng import normal_quantiles

    points, by_jumps = scenario.points, scenario.equation == "jumps"
    first_rng, cells, places = _draw_start(scenario, sizes)
    start = np.zeros((len(sizes), points + sample))
    for row, own, where in zip(start, cells, cells if by_jumps else places, strict=True):
        row[:points] = np.bincount(own, minlength=points)
        row[points : points + len(where)] = where[:sample]

    def step(given: UtilityRates, state: Any, task: Task) -> Progress[Any]:
        (people, rng), rates = deepcopy(state), line_rates(given)
        for a in given.broadcasters:
            spread = given.with_broadcasts(np.zeros(given.exp_u.shape))[a]
            (gillespie if by_jumps else langevin).settle(people, a, _evenly(spread, sizes[a]))
        records = [np.zeros(part.shape) for part in np.split(task.frames, [points], axis=2)]
        job = task.times, records[0], records[1], task.budget
        if by_jumps and len(rates.general):
            exits = any_kernel_jumps.new_exits(rates, sizes)
            reached, work = any_kernel_jumps.jump_until(rates, exits, people, rng, *job)
        elif by_jumps:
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
    timeline = in_stairs(rates_in_time(scenario, end))
    return Problem(start, (people, first_rng), timeline, step, limit.most, explain)


def _evenly(p: Floats, count: int) -> Integers:
    """The points of people who follow `p` as closely as they can. Any first few are spread too."""
    quantiles = (np.argsort(np.arange(count) * _GOLDEN % 1).argsort() + 0.5) / count
    return p.cumsum()[:-1].searchsorted(quantiles)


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
