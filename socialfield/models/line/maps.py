"""The line on the Phases page: a cell's preview, the bifurcation diagram, and ready-made maps."""

from collections.abc import Sequence

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.figures import style
from socialfield.figures.style import Json
from socialfield.models.line.figures.main_plot import main_plot
from socialfield.models.line.outcome.regimes import Outcome, Regime
from socialfield.models.line.outcome.summary import describe
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import DrawnStart, LineScenario
from socialfield.models.line.steady_states.boundaries import exact_boundaries
from socialfield.models.line.sweep import end_of_run, long_time_outcome
from socialfield.models.sweeping import DIRECTIONS, Maps, Preview, ReadyMap, Span, Step

_NUDGE = 1e-9  # imitation never refills an empty point, which would fake a hysteresis
_WIDEST_DOT = 13


def preview(scenario: LineScenario, long_time: bool) -> Preview:
    """The main plot of the final state."""
    outcome = long_time_outcome(scenario) if long_time else end_of_run(scenario)[0]
    return main_plot(LineResult(outcome.scenario, np.zeros(1), outcome.P[None])), describe(outcome)


def steady_state(scenario: LineScenario, state: Floats | None) -> Outcome | None:
    """The limit from a state, or else from the start. None if it does not settle."""
    if state is not None:
        groups = tuple(
            group.model_copy(update={"start": DrawnStart(values=tuple((p + _NUDGE).tolist()))})
            for group, p in zip(scenario.groups, state, strict=True)
        )
        scenario = scenario.model_copy(update={"groups": groups})
    try:
        outcome = long_time_outcome(scenario)
    except SimulationError:
        return None
    return None if outcome.regime in (Regime.NOT_SETTLED, Regime.OSCILLATING) else outcome


def diagram(scenario: LineScenario, span: Span, steps: Sequence[Step]) -> tuple[list[Json], Json]:
    """A mark for each peak, with an area for its share: filled going up, and hollow coming down."""
    traces = [
        _peaks(a, name, [step for step in steps if step.rising == rising], rising)
        for rising in DIRECTIONS
        for a, name in enumerate(scenario.names)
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
        "name": f"{style.short(name)}, {DIRECTIONS[rising]}",
        "marker": {
            "symbol": style.SYMBOLS[group],
            "size": [max(_WIDEST_DOT * peak.share**0.5, 2) for _, peak in dots],
            "color": style.translucent(colour, 0.45 if rising else 0),
            "opacity": 1,
            "line": {"width": 0 if rising else 1.2, "color": colour},
        },
        "hovertemplate": "%{customdata:.1%} at %{y:.3f}",
    }


# The three transitions between the paper's experiments.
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
        "Polarization transition",
        "Here both groups imitate as well as avoid. They polarize while dislike is strong. As "
        "one side stops returning it they draw nearer, and with full sympathy they agree.",
        "polarization",
        Span("s12", 0, 1),
        Span("s21", 0, 1),
        {"x1": 0.35, "x2": 0.7, "L1": 5, "L2": 6, "s21": 0.35}
        | {"imitation1": 1, "imitation2": 1, "avoidance1": 2, "avoidance2": 2},
    ),
}

MAPS = Maps(
    ("L1", "L2", "R"),
    preview,
    steady_state,
    diagram,
    ranges={"R": (0.5, 5.0), "L": (3.0, 12.0), "size": (0.2, 5.0)},
    ready_made=_READY_MADE,
    boundaries=exact_boundaries,
    check=LineScenario.refuse_memory,
)
