"""The line in sweeps, and on the Phases page: cells, previews, the diagram and ready-made maps."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.figures import style
from socialfield.figures.style import Json
from socialfield.models import sweeping
from socialfield.models.line.duration import duration_of
from socialfield.models.line.equations import homes
from socialfield.models.line.figures.main_plot import main_plot
from socialfield.models.line.frames import attempt, budget_of, frames_at
from socialfield.models.line.memory import frames_with_memory
from socialfield.models.line.outcome.audience import share_following
from socialfield.models.line.outcome.measures import is_condensed, means, share_away, travel
from socialfield.models.line.outcome.motion import judged_times, motion_of
from socialfield.models.line.outcome.regimes import VERDICTS, Outcome, Regime, classify, outcome_of
from socialfield.models.line.outcome.summary import describe, preferences
from socialfield.models.line.outlook import long_time_outcome, run_to_the_limit
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario, refuse_individuals
from socialfield.models.line.starts import DrawnStart
from socialfield.models.line.steady_states.boundaries import exact_boundaries
from socialfield.models.sweeping import Cell, Maps, Measure, Preview, ReadyMap, Span, Step, Sweeps
from socialfield.scenario.parameters import optional_parameters
from socialfield.scenario.timeline import at_the_end, last_segment
from socialfield.solvers import engine
from socialfield.solvers.memory.negative import went_negative

SETTLED_WITHIN = 0.01  # a Wasserstein distance, on the scale of opinions
_SAMPLES = np.geomspace(1e-3, 1, 16)  # the times that locate the settling, as parts of a run
_LONG_TIMES = np.geomspace(1e-3, 1e9, 61)

_NUDGE = 1e-9  # imitation never refills an empty point, which would fake a hysteresis
_WIDEST_DOT = 13


def cell_of(scenario: LineScenario, long_time: bool, complete: bool = False) -> Cell:
    """The end of the run, or the long-time limit, which has a time to settle only if `complete`."""
    if not long_time:
        return _cell(*end_of_run(scenario))
    outcome = long_time_outcome(scenario)
    if outcome.regime in (Regime.NOT_SETTLED, Regime.OSCILLATING):
        return Cell(outcome.regime.value)
    settling, note = _approach(scenario, outcome) if complete else (math.nan, "")
    return _cell(outcome, settling, None)._replace(note=note)


def cell_of_run(result: LineResult) -> Cell:
    """The row of a finished run. The noise of individuals would fake peaks, and never settles."""
    scenario = result.scenario
    if scenario.has_individuals:
        state = classify(at_the_end(scenario, end := result.t[-1]).scenario, result.P[-1], t=end)
        return Cell("", {**_cell(state, math.nan, None).measures, "peaks": math.nan})
    outcome, settling = outcome_of(result), math.nan
    if not result.has_own_rules:
        settling = end_of_run(scenario)[1]  # from a sweep's own times, so that the two agree
    elif outcome.regime is not Regime.STILL_MOVING:
        settling = _settling_time(scenario, result.t, result.P, result.P[-1])
    return _cell(outcome, settling, result.negative_from)


def _cell(outcome: Outcome, settling: float, negative_from: float | None) -> Cell:
    if not outcome.people:
        return Cell(outcome.regime.value)
    P = outcome.P.take(outcome.people, axis=0)
    centres = means(P).tolist()
    measures = {
        "overlap": outcome.overlap,
        "peaks": len(outcome.camps),
        "distance_of_means": max(centres) - min(centres),
        "left_home": _left_home(outcome, P),
        "time_to_settle": settling,
    }
    if outcome.scenario.broadcasters:
        measures["share_following"] = share_following(outcome.scenario, outcome.P)
    note = "" if negative_from is None else f"{went_negative(negative_from)}."
    return Cell(outcome.regime.value, measures, note)


def _left_home(outcome: Outcome, crowd: Floats) -> float:
    """A broadcaster never leaves home, but people can leave theirs for its position."""
    if not (liked := preferences(outcome)):
        return math.nan
    for b in outcome.scenario.broadcasters:
        if (stand := homes(outcome.scenario, outcome.t)[b]) is not None:
            liked.append(stand)
    return float(share_away(crowd, liked).max())


def end_of_run(scenario: LineScenario) -> tuple[Outcome, float, float | None]:
    """From a few frames: the Lab's outcome, the time to settle, and when P first went below 0."""
    segment = at_the_end(scenario, end := duration_of(scenario))
    judged = judged_times(segment.start, end, scenario)
    times = np.array(sorted({*(end * _SAMPLES).tolist(), *judged.tolist()}))
    frames, negative_from = (
        frames_with_memory(scenario, times)
        if scenario.memory
        else (frames_at(scenario, times), None)
    )
    verdict = VERDICTS[motion_of(scenario, end, frames[times.searchsorted(judged)])]
    is_moving = verdict is Regime.STILL_MOVING
    settling = math.nan if is_moving else _settling_time(scenario, times, frames, frames[-1])
    return classify(segment.scenario, frames[-1], verdict, end), settling, negative_from


def _approach(scenario: LineScenario, limit: Outcome) -> tuple[float, str]:
    """The time to settle, and a note if a broadcaster's pull is too faint for a run to show it."""
    times = np.append(0, last_segment(scenario, math.inf).start + _LONG_TIMES)
    # A short look first: most runs arrive early, and the late times cost most.
    for count in (2 * len(times) // 3, len(times)):
        frames = attempt(scenario, times[:count], 1e-4, budget_of(scenario)).frames
        if not math.isnan(time := _settling_time(scenario, times, frames, limit.P)):
            return time, ""
    if scenario.broadcasters and len(frames) > 1:
        reached = classify(limit.scenario, frames[-1]).regime
        if reached is not limit.regime and limit.regime is not Regime.FROZEN:
            end = scenario.time_in_words(times[len(frames) - 1])
            return math.nan, f"A run has not reached this limit by t = {end}: it shows {reached}."
    return math.nan, ""


def _settling_time(scenario: LineScenario, times: Floats, frames: Floats, final: Floats) -> float:
    """When the last group of people comes within SETTLED_WITHIN of `final` for good."""
    left = travel(frames, final).take(scenario.people, axis=1).max(axis=1, initial=0).tolist()
    if left[-1] > SETTLED_WITHIN:
        return math.nan
    if max(left) <= SETTLED_WITHIN:
        return float(times[0])
    last = max(frame for frame, distance in enumerate(left) if distance > SETTLED_WITHIN)
    part = (left[last] - SETTLED_WITHIN) / (left[last] - left[last + 1])
    return float(times[last] + part * (times[last + 1] - times[last]))


def _check_long_time(scenario: LineScenario, varied: Mapping[str, Floats]) -> None:
    longest = np.max(varied.get("memory", scenario.memory))
    scenario.with_values(memory=longest).refuse_memory("The long-time limit")
    scenario.refuse_time("The long-time limit")
    engine.require("A long-time limit")


def _still_holds(cell: Cell, long_time: bool) -> bool:
    """Version 1 saw followers too readily, named states that never moved, and small late peaks."""
    has_small_peaks = long_time and cell.measures["peaks"] > 1
    is_unmoved = cell.measures["time_to_settle"] == 0
    return not (cell.regime == Regime.FOLLOWING or is_unmoved or has_small_peaks)


_OF_BROADCASTERS = {"share_following": Measure("Share that follows", (0, 1))}

SWEEPS = Sweeps(
    cell_of,
    regimes={  # from Paul Tol's light and muted schemes for colour-blind readers
        Regime.COMPROMISE: "#5cc4a6",
        Regime.CONSENSUS: "#44bb99",
        Regime.TWO_CAMPS: "#eedd88",
        Regime.SEVERAL_CAMPS: "#bbcc33",
        Regime.FOLLOWING: "#99ddff",
        Regime.POLARIZATION: "#ee8866",
        Regime.OVERLAPPING: "#c3b1e8",
        Regime.FROZEN: "#e6dcc8",
    },
    measures={
        "overlap": Measure("Overlap", (0, 1)),
        "peaks": Measure("Number of peaks", scale="whole"),
        "distance_of_means": Measure("Distance of means"),
        "left_home": Measure("Share that left home", (0, 1)),
        "time_to_settle": Measure("Time to settle", scale="logarithmic", costly="long-time"),
    },
    more_measures=lambda scenario: _OF_BROADCASTERS if scenario.broadcasters else {},
    version=2,
    still_holds=_still_holds,
    prepare=engine.prepare,
    check=refuse_individuals,
    check_long_time=_check_long_time,
)


def preview(scenario: LineScenario, long_time: bool) -> Preview:
    """The main plot of the final state."""
    outcome = long_time_outcome(scenario) if long_time else end_of_run(scenario)[0]
    still = LineResult(outcome.scenario, np.array([outcome.t]), outcome.P[None])
    return main_plot(still), describe(outcome)


def steady_state(scenario: LineScenario, state: Floats | None) -> Outcome | None:
    """The limit from a state, or else from the start. None if it does not settle."""
    moved = scenario
    if state is not None:
        groups = tuple(
            group.model_copy(update={"start": DrawnStart(values=tuple((p + _NUDGE).tolist()))})
            for group, p in zip(scenario.groups, state, strict=True)
        )
        moved = scenario.model_copy(update={"groups": groups})
    try:
        outcome = long_time_outcome(scenario, moved)
    except SimulationError:
        return None
    return None if outcome.regime in (Regime.NOT_SETTLED, Regime.OSCILLATING) else outcome


def _bifurcates(before: Outcome, after: Outcome) -> bool:
    """On an otherwise empty scale, a camp is born at one value. Elsewhere a bump grows into one."""
    is_born = len(before.camps) != len(after.camps)
    return is_born and all(is_condensed(it.P[it.people].sum(axis=0)) for it in (before, after))


def diagram(scenario: LineScenario, span: Span, steps: Sequence[Step]) -> tuple[list[Json], Json]:
    """A mark for each peak, with an area for its share: filled going up, and hollow coming down."""
    traces = [
        _peaks(a, name, [step for step in steps if step.rising == rising], rising)
        for rising in sweeping.DIRECTIONS
        for a, name in enumerate(scenario.names)
        if a in scenario.people
    ]
    if unknown := [step.value for step in steps if not step.state]:
        marker = {"symbol": "x-thin", "size": 7, "line": {"width": 1.5, "color": style.NEUTRAL}}
        crosses = {"x": unknown, "y": [0.03] * len(unknown), "hoverinfo": "x+name"}
        traces.append(crosses | {"mode": "markers", "marker": marker, "name": "not at rest"})
    up = style.axis("Peak position", range=[0, 1.05], dtick=0.25, fixedrange=True, zeroline=False)
    return traces, up


def _peaks(group: int, name: str, steps: list[Step], rising: bool) -> Json:
    dots = [
        (s.value, peak)
        for s in steps
        if isinstance(s.state, Outcome)
        for peak in s.state.peaks[group]
    ]
    colour = style.COLOURS[group]
    return {
        "x": [value for value, _ in dots],
        "y": [peak.position for _, peak in dots],
        "customdata": [peak.share for _, peak in dots],
        "mode": "markers",
        "name": f"{style.short(name)}, {sweeping.DIRECTIONS[rising]}",
        "marker": {
            "symbol": style.SYMBOLS[group],
            "size": [max(_WIDEST_DOT * peak.share**0.5, 2) for _, peak in dots],
            "color": style.translucent(colour, 0.45 if rising else 0),
            "opacity": 1,
            "line": {"width": 0 if rising else 1.2, "color": colour},
        },
        "hovertemplate": "%{customdata:.1%} at %{y:.3f}",
    }


# The three ways between the paper's experiments.
_READY_MADE = {
    "compromise": ReadyMap(
        "Compromise transition",
        "Two groups that like each other agree only if they are indifferent enough. Move their "
        "preferred positions, and the boundary moves too.",
        "compromise",
        Span("L1", 3, 12),
        Span("L2", 3, 12),
        {"L2": 6.5},
    ),
    "trendsetter": ReadyMap(
        "Trendsetter transition",
        "The less the Followers care, and the nearer the Trendsetters are, the more of them "
        "follow: first a few, then a majority, and then all.",
        "trendsetters",
        Span("L1", 2, 14),
        Span("x2", 0.4, 1),
    ),
    "polarization": ReadyMap(
        "From polarization to compromise",
        "Here both groups imitate as well as avoid. They polarize while dislike is strong. As "
        "it fades they gradually draw nearer, and with full sympathy they agree.",
        "polarization",
        Span("s12", 0, 1),
        Span("s21", 0, 1),
        {"x1": 0.35, "x2": 0.7, "L1": 5, "L2": 6, "s21": 0.35}
        | {"imitation1": 1, "imitation2": 1, "avoidance1": 2, "avoidance2": 2},
    ),
}


def _first_axes(scenario: LineScenario) -> list[str]:
    """The user's own parameters, and then what shapes the motion of people."""
    groups = [(a + 1, scenario.groups[a]) for a in scenario.people]
    ranges = ["R" if group.range is None else f"R{number}" for number, group in groups]
    bells = [f"L{number}" for number, _ in groups[:2]]
    return [*scenario.own_parameters, *bells, *ranges, "spontaneous1", "imitation1"]


def _usual_ranges(scenario: LineScenario) -> dict[str, tuple[float, float]]:
    """A bounded kernel has no tail, so it needs a longer range to join distant camps."""
    longest = 10.0 if scenario.kernel == "bounded" else 5.0
    return {"R": (0.5, longest), "L": (3.0, 12.0), "size": (0.2, 5.0)}


MAPS = Maps(
    _first_axes,
    preview,
    steady_state,
    diagram,
    ranges=_usual_ranges,
    optional=lambda scenario: optional_parameters(len(scenario.groups)),
    ready_made=_READY_MADE,
    boundaries=exact_boundaries,
    check=LineScenario.refuse_memory,
    run_to_the_limit=run_to_the_limit,
    bifurcates=_bifurcates,
)
