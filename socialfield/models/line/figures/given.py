"""What a scenario gives, as against what its groups make: utilities, and their highest places."""

from collections.abc import Callable

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation, Track
from socialfield.models.line.equations import utilities
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.time_course import utilities_of_frames
from socialfield.scenario.timeline import along, frames_by_segment

_MOST_PEAKS = 4
_LEAST_DEPTH = 4.0  # so far below its top, a utility leaves e^-8 of the people
_MAST = 0.72  # of the panel's height


def people(scenario: LineScenario) -> list[int]:
    """The groups that can move. If there are none, all stand in for them."""
    return scenario.people or list(scenario.broadcasters)


def course(result: LineResult, value: Callable[[LineScenario], float]) -> Floats:
    """A parameter at each frame, through steps and ramps."""
    pieces = [
        np.full(len(times), value(along(segment, times) if segment.changes else segment))
        for segment, times in frames_by_segment(result.scenario, result.t, result.t)
    ]
    return np.concatenate(pieces)


def utility_frames(result: LineResult, in_meetings: bool = False) -> Floats:
    """As [frame, group, point], but with one frame only if nothing can change it."""
    scenario = result.scenario
    if not (scenario.changes or scenario.depends_on_time):
        return utilities(scenario, in_meetings=in_meetings)[None]
    U = utilities_of_frames(scenario, result.t, in_meetings) if in_meetings else result.U
    return U[:1] if (U[0] == U).all() else U


def add_preference(animation: Animation, result: LineResult, a: int, height: float) -> None:
    """Mark a group's preferred position, or the peaks of its own utility."""
    group = result.scenario.groups[a]
    if group.utility is None:
        places = course(result, lambda it: it.groups[a].preferred)[:, None]
    else:
        places = _peaks(result.x, utility_frames(result)[:, a])
    animation.add_marks(
        0,
        places,
        np.full(places.shape, height),
        name=style.plain(result.scenario.names[a]),
        marker={"symbol": "triangle-up", "size": 12, "color": style.COLOURS[a]},
        hovertemplate=f"{'Preferred position' if group.utility is None else 'Peak of U at'} %{{x}}",
    )


def _peaks(x: Floats, U: Floats) -> Floats:
    """The places of the highest maxima, as [frame, peak], padded with NaN. A plateau has none."""
    padded = np.pad(U, [(0, 0), (1, 2)], constant_values=-np.inf)
    before, after, next_but_one = padded[:, :-3], padded[:, 2:-1], padded[:, 3:]
    is_peak = (before < U) & ((after < U) | ((after == U) & (next_but_one < U)))
    highest = np.argsort(np.where(is_peak, -U, np.inf), axis=1)[:, :_MOST_PEAKS]
    return np.where(np.take_along_axis(is_peak, highest, axis=1), x[highest], np.nan)


def add_broadcaster(animation: Animation, result: LineResult, a: int, top: float) -> None:
    """A mast at its position, with a marker that users can drag unless a formula places it."""
    if has_bell := result.scenario.groups[a].utility is None:
        place = course(result, lambda it: it.groups[a].preferred)[:, None]
    else:
        place = result.x[result.P[:, a].argmax(axis=1), None]
    colour, height = style.COLOURS[a], np.full(place.shape, _MAST * top)
    animation.add_moving(
        0,
        x=place.repeat(2, axis=1),
        y=height * [0, 1],
        mode="lines",
        line={"color": colour, "width": 1.5},
        hoverinfo="skip",
    )
    animation.add_moving(
        0,
        x=place,
        y=height,
        mode="markers",
        name=style.plain(result.scenario.names[a]),
        marker={"symbol": "diamond", "size": 13, "color": colour},
        meta={"broadcaster": a} if has_bell else {},
        hovertemplate="Broadcasts at %{x}",
    )


def add_utilities(animation: Animation, result: LineResult, panel: int) -> list[float]:
    """Add each group's utility, and thinly that in meetings. Gives the range that shows them."""
    scenario, shown = result.scenario, []
    for key, in_meetings in (("utility", False), ("interaction_utility", True)):
        groups = people(scenario)
        if in_meetings:
            groups = [a for a in groups if scenario.groups[a].interaction_utility is not None]
        U = utility_frames(result, in_meetings) if groups else np.empty(0)
        for a in groups:
            trace = animation.add(
                panel,
                x=result.x,
                mode="lines",
                name=style.plain(scenario.names[a]) + ", in meetings" * in_meetings,
                line=style.group_line(a, width=1.2 if in_meetings else 2.5),
                meta={key: a},
                hovertemplate="%{y:.3g} at %{x}",
            )
            animation.tracks.append(Track(trace, "y", U[:, a]))
            shown.append(U[:: max(len(U) // 20, 1), a])
    return _range_of(np.concatenate(shown))


def _range_of(U: Floats) -> list[float]:
    """The tops of these curves and the dips between them. Steep walls run off the plot."""
    inner = U[:, 1:-1]
    dips = inner[(inner < U[:, :-2]) & (inner <= U[:, 2:])]
    tops = U.max(axis=1)
    usual = (tops - np.maximum(2 * (tops - np.median(U, axis=1)), _LEAST_DEPTH)).min()
    top = float(tops.max())
    bottom = min(max(min(usual, dips.min(initial=np.inf)), float(U.min())), top - 1)
    spare = max(_LEAST_DEPTH - (top - bottom), 0) / 2  # room to draw on a flat one
    # In whole steps, so that the axis is calm during a drag.
    low, high = np.floor(bottom - spare), np.ceil(top + spare)
    room = 0.08 * (high - low)
    return [float(low - room), float(high + room)]
