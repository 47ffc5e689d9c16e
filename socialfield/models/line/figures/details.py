"""The plots under the Lab's tabs: the whole history, the forces, and measures over time."""

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.scales import density_scale, inhabited_scale, round_up
from socialfield.models.line.outcome.measures import means, overlap, spreads
from socialfield.models.line.result import LineResult

_FORCE = "<i>K</i>(<i>x</i>,<i>t</i>)"
_PROCESS_LINES = {
    "imitation": {"color": "#845ef7", "width": 2, "dash": style.dash_pattern((7, 3))},
    "avoidance": {"color": "#e8474c", "width": 2, "dash": style.dash_pattern((2, 3))},
    "spontaneous": {"color": "#15a0b5", "width": 2, "dash": style.dash_pattern((10, 3, 2, 3))},
}

MEANS, SPREADS, OVERLAP = range(3)


def history(result: LineResult, domains: list[list[float]] | None = None) -> Animation:
    """A heat map for each group, side by side."""
    density = result.P / result.dx
    scale = density_scale(density)
    names = [style.plain(name) for name in result.scenario.names]
    animation = Animation()
    domains = domains or style.columns(len(names), 0.04)
    for a, (name, domain) in enumerate(zip(names, domains, strict=True)):
        colour = style.COLOURS[a]
        opinions = style.opinion_axis("", showticklabels=False) if a else style.opinion_axis()
        animation.add_panel(name, style.time_axis(result.t[-1], domain=domain), opinions)
        animation.add(
            a,
            type="heatmap",
            x=result.t,
            y=result.x,
            z=scale.heights(density[:, a].T),
            zmin=0,
            zmax=0.9 * float(scale.heights(max(density.max(), 5.0))),
            zsmooth="fast",
            colorscale=[[0, style.translucent(colour, 0.02)], [1, style.translucent(colour, 1)]],
            showscale=False,
            name=name,
            meta={"knee": scale.knee},
            hovertemplate="Density %{customdata:.3g} at x = %{y}, t = %{x}",
        )
        animation.add_cursor(a, result.t, [0, 1.05], result.scenario.changes)
    return animation


def forces(result: LineResult) -> Animation:
    """K beside Q, with a curve for each group."""
    # Only negative probabilities make a diffusion negative.
    diffusion = inhabited_scale(result.Q, result.P, signed=bool(result.Q.min() < 0))
    panels = [
        (f"Force {_FORCE}", result.K, inhabited_scale(result.K, result.P, signed=True)),
        ("Diffusion <i>Q</i>(<i>x</i>,<i>t</i>)", result.Q, diffusion),
    ]
    animation = Animation()
    for panel, domain in enumerate(style.columns(2, 0.12)):
        title, values, scale = panels[panel]
        animation.add_panel(
            title, style.opinion_axis(domain=domain), style.axis(**scale.axis_settings())
        )
        for a, name in enumerate(map(style.plain, result.scenario.names)):
            line = style.group_line(a, width=2)
            animation.add_curve(panel, result.x, values[:, a], scale, name=name, line=line)
    return animation


def forces_by_process(result: LineResult) -> Animation:
    """The force on each group, and its parts from each process at work."""
    parts = [
        (process.capitalize(), _PROCESS_LINES[process], force)
        for process, force in result.K_by_process.items()
    ]
    return _parts_of_force(result, parts)


def forces_by_source(result: LineResult) -> Animation:
    """The force on each group, and the part that each group exerts."""
    parts = [
        (f"From {style.plain(name)}", style.group_line(b, width=2), result.K_by_source[b])
        for b, name in enumerate(result.scenario.names)
    ]
    spontaneous = result.K_by_process["spontaneous"]
    return _parts_of_force(
        result, [*parts, ("Spontaneous", _PROCESS_LINES["spontaneous"], spontaneous)]
    )


def _parts_of_force(result: LineResult, parts: list[tuple[str, style.Json, Floats]]) -> Animation:
    whole = ("Total", {"color": style.translucent(style.NEUTRAL, 0.45), "width": 6}, result.K)
    curves = [whole, *(part for part in parts if part[2].any())]
    scale = inhabited_scale(result.K, result.P, signed=True)
    legend = {"itemclick": False, "itemdoubleclick": False, "y": 0.5}
    animation = Animation(style.base_layout(showlegend=True, legend=legend))
    names = result.scenario.names
    for a, domain in enumerate(style.columns(len(names), 0.03)):
        animation.add_panel(
            f"On {style.plain(names[a])}",
            style.opinion_axis(domain=domain),
            style.axis(showticklabels=not a, **scale.axis_settings()),
        )
        for name, line, force in curves:
            animation.add_curve(
                a, result.x, force[:, a], scale, name=name, line=line, showlegend=not a
            )
    return animation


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
        animation.add_cursor(panel, result.t, span, result.scenario.changes)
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
