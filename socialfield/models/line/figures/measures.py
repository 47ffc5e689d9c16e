"""Means, spreads and overlap over time."""

from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.scales import round_up
from socialfield.models.line.outcome.measures import means, overlap, spreads
from socialfield.models.line.result import LineResult

MEANS, SPREADS, OVERLAP = range(3)


def measures(result: LineResult) -> Animation:
    """Three panels side by side. A lone group has no overlap."""
    names = [style.plain(name) for name in result.scenario.names]
    mean, spread = means(result.P), spreads(result.P)
    opinions = [min(0, mean.min()), max(1.05, mean.max())]  # a negative P can put a mean outside
    panels = [("Mean opinion", opinions), ("Spread", [0, round_up(spread.max() + 1e-3)])]
    if len(names) > 1:
        panels.append(("Overlap", [-0.02, 1.02]))
    animation = Animation()
    for panel, domain in enumerate(style.columns(len(panels), 0.09)):
        title, span = panels[panel]
        time = style.time_axis(result.t[-1], domain=domain)
        unit = {"tickformat": ".0%"} if panel == OVERLAP else {}  # as in the sentence
        animation.add_panel(title, time, style.axis(range=span, **unit))
        animation.add_cursor(panel, result.t, span)
    common = {"x": result.t, "mode": "lines", "hovertemplate": "%{y:.3f} at t = %{x}"}
    for a, name in enumerate(names):
        line = style.group_line(a, width=2)
        animation.add(MEANS, y=mean[:, a], name=name, line=line, **common)
        animation.add(SPREADS, y=spread[:, a], name=name, line=line, **common)
    if len(names) > 1:
        line = {"color": style.NEUTRAL, "width": 2}
        common["hovertemplate"] = "%{y:.1%} at t = %{x}"
        animation.add(OVERLAP, y=overlap(result.P), name="Overlap", line=line, **common)
    return animation
