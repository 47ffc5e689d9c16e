"""Where the peaks lie at rest, as one parameter goes up and comes down again."""

from collections.abc import Sequence

from socialfield.figures import style
from socialfield.models.line.outcome.regimes import Outcome
from socialfield.models.line.scenario import LineScenario
from socialfield.phases.bifurcation import Step, Transition
from socialfield.phases.figures.phase_map import span_title
from socialfield.phases.window import Span
from socialfield.scenario.base import Scenario

_WIDEST_DOT = 13
DIRECTIONS = {True: "going up", False: "coming down"}


def bifurcation_diagram(
    scenario: LineScenario, span: Span, found: Sequence[Step | Transition]
) -> style.Json:
    """A mark for each peak, with an area for its share: filled going up, and hollow coming down."""
    steps = [item for item in found if isinstance(item, Step)]
    traces = [
        _peaks(a, name, [step for step in steps if step.rising == rising], rising)
        for rising in DIRECTIONS
        for a, name in enumerate(scenario.names)
    ]
    if unknown := [step.value for step in steps if not step.outcome]:
        marker = {"symbol": "x-thin", "size": 7, "line": {"width": 1.5, "color": style.NEUTRAL}}
        crosses = {"x": unknown, "y": [0.03] * len(unknown), "hoverinfo": "x+name"}
        traces.append(crosses | {"mode": "markers", "marker": marker, "name": "not at rest"})
    up = style.axis("Peak position", range=[0, 1.05], dtick=0.25, fixedrange=True, zeroline=False)
    return {"traces": traces, "layout": sweep_layout(scenario, span, found, up)}


def sweep_layout(
    scenario: Scenario, span: Span, found: Sequence[Step | Transition], up: style.Json
) -> style.Json:
    """The parameter across and the axis `up`, with an upright line at each transition."""
    room = 0.015 * (span.high - span.low)
    return style.base_layout(
        xaxis=style.axis(
            span_title(span, scenario), range=[span.low - room, span.high + room], zeroline=False
        ),
        yaxis=up,
        shapes=[_upright(item) for item in found if isinstance(item, Transition)],
        margin={"l": 56, "r": 16, "t": 4, "b": 42},
        showlegend=True,
        legend={"itemsizing": "constant", "y": 0.5},
    )


def _peaks(group: int, name: str, steps: list[Step], rising: bool) -> style.Json:
    dots = [
        (s.value, peak)
        for s in steps
        if isinstance(s.outcome, Outcome)
        for peak in s.outcome.peaks[group]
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


def _upright(transition: Transition) -> style.Json:
    line = {"color": style.NEUTRAL, "width": 1.5, "dash": "solid" if transition.rising else "dot"}
    place = {"x0": transition.value, "x1": transition.value, "y0": 0, "y1": 1, "yref": "y domain"}
    return {"type": "line", "line": line, "layer": "below", **place}
