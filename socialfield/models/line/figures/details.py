"""The plots under the Lab's tabs: the whole history, the forces, and measures over time."""

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.scales import SoftScale, density_scale, inhabited_scale, round_up
from socialfield.models.line.figures.axes import (
    at_time,
    end_words,
    opinions_across,
    time_across,
    upright_words,
)
from socialfield.models.line.figures.given import people
from socialfield.models.line.figures.look import USUAL, Look
from socialfield.models.line.outcome.measures import means, overlap, spreads
from socialfield.models.line.result import LineResult

_FORCE = "<i>K</i>(<i>x</i>,<i>t</i>)"
_PROCESS_LINES = {
    "imitation": {"color": "#845ef7", "width": 2, "dash": style.dash_pattern((7, 3))},
    "avoidance": {"color": "#e8474c", "width": 2, "dash": style.dash_pattern((2, 3))},
    "spontaneous": {"color": "#15a0b5", "width": 2, "dash": style.dash_pattern((10, 3, 2, 3))},
}

MEANS, SPREADS, OVERLAP = range(3)


def history(
    result: LineResult, look: Look = USUAL, domains: list[list[float]] | None = None
) -> Animation:
    """A heat map for each group, side by side."""
    scenario, density = result.scenario, result.P / result.dx
    scale = look.scale(density_scale(density[:, people(scenario)]))
    darkest = 0.9 * float(scale.heights(max(density[:, people(scenario)].max(), 5.0)))
    names = [style.plain(name) for name in result.scenario.names]
    animation = Animation()
    domains = domains or style.columns(len(names), 0.04)
    for a, (name, domain) in enumerate(zip(names, domains, strict=True)):
        colour = style.COLOURS[a]
        opinions = style.opinion_axis() | upright_words(scenario)
        if a:
            opinions = opinions_across(scenario, labelled=False)
        animation.add_panel(name, time_across(scenario, result.t[-1], domain=domain), opinions)
        animation.add(
            a,
            type="heatmap",
            x=result.t,
            y=result.x,
            z=scale.heights(density[:, a].T),
            zmin=0,
            zmax=darkest,
            zsmooth="fast",
            colorscale=[[0, style.translucent(colour, 0.02)], [1, style.translucent(colour, 1)]],
            showscale=False,
            name=name,
            meta={"knee": scale.knee},
            hovertemplate="Density %{customdata:.3g} at x = %{y}, " + at_time(scenario),
        )
        animation.add_cursor(a, result.t, [0, 1.05], result.scenario.changes)
    return animation


def _add_panel(
    animation: Animation,
    result: LineResult,
    title: str,
    domain: list[float],
    scale: SoftScale,
    has_ticks: bool = True,
) -> None:
    """The next panel over the opinions."""
    panel = sum(key.startswith("xaxis") for key in animation.layout)
    up = style.axis(showticklabels=has_ticks, **scale.axis_settings())
    animation.add_panel(title, opinions_across(result.scenario, domain=domain), up)
    animation.layout["annotations"] += end_words(result.scenario, panel)
    if has_ticks:
        animation.mark_if_compressed(panel, scale)


def forces(result: LineResult, look: Look = USUAL) -> Animation:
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
        _add_panel(animation, result, title, domain, scale := look.scale(scale))
        for a in people(result.scenario):
            name, line = style.plain(result.scenario.names[a]), style.group_line(a, width=2)
            animation.add_curve(panel, result.x, values[:, a], scale, name=name, line=line)
    return animation


def forces_by_process(result: LineResult, look: Look = USUAL) -> Animation:
    """The force on each group, and its parts from each process at work."""
    parts = [
        (process.capitalize(), _PROCESS_LINES[process], force)
        for process, force in result.K_by_process.items()
    ]
    return _parts_of_force(result, look, parts)


def forces_by_source(result: LineResult, look: Look = USUAL) -> Animation:
    """The force on each group, and the part that each group exerts."""
    parts = [
        (f"From {style.plain(name)}", style.group_line(b, width=2), result.K_by_source[b])
        for b, name in enumerate(result.scenario.names)
    ]
    spontaneous = result.K_by_process["spontaneous"]
    return _parts_of_force(
        result, look, [*parts, ("Spontaneous", _PROCESS_LINES["spontaneous"], spontaneous)]
    )


def _parts_of_force(
    result: LineResult, look: Look, parts: list[tuple[str, style.Json, Floats]]
) -> Animation:
    whole = ("Total", {"color": style.translucent(style.NEUTRAL, 0.45), "width": 6}, result.K)
    curves = [whole, *(part for part in parts if part[2].any())]
    scale = look.scale(inhabited_scale(result.K, result.P, signed=True))
    legend = {"itemclick": False, "itemdoubleclick": False, "y": 0.5}
    animation = Animation(style.base_layout(showlegend=True, legend=legend))
    groups = people(result.scenario)
    for panel, domain in enumerate(style.columns(len(groups), 0.03)):
        a, is_first = groups[panel], not panel
        title = f"On {style.plain(result.scenario.names[a])}"
        _add_panel(animation, result, title, domain, scale, has_ticks=is_first)
        for name, line, force in curves:
            animation.add_curve(
                panel, result.x, force[:, a], scale, name=name, line=line, showlegend=is_first
            )
    return animation


def measures(result: LineResult, look: Look = USUAL) -> Animation:
    """Three panels side by side. A lone group has no overlap, and a broadcaster only a mean."""
    scenario, groups = result.scenario, people(result.scenario)
    mean, spread = means(result.P), spreads(result.P)
    opinions = [min(0, mean.min()), max(1.05, mean.max())]  # a negative P can put a mean outside
    widest = round_up(spread[:, groups].max() + 1e-3)
    panels = [
        ("Mean opinion", style.axis(range=opinions) | upright_words(scenario)),
        ("Spread", style.axis(range=[0, widest])),
    ]
    if len(groups) > 1:
        panels.append(("Overlap", style.axis(range=[-0.02, 1.02], tickformat=".0%")))
    animation = Animation()
    for panel, domain in enumerate(style.columns(len(panels), 0.09)):
        title, up = panels[panel]
        animation.add_panel(title, time_across(scenario, result.t[-1], domain=domain), up)
        animation.add_cursor(panel, result.t, up["range"], scenario.changes)
    common = {"x": result.t, "mode": "lines", "hovertemplate": "%{y:.3f} at " + at_time(scenario)}
    for a, name in enumerate(map(style.plain, scenario.names)):
        line = style.group_line(a, width=2)
        animation.add(MEANS, y=mean[:, a], name=name, line=line, **common)
        if a in groups:
            animation.add(SPREADS, y=spread[:, a], name=name, line=line, **common)
    if len(groups) > 1:
        line = {"color": style.NEUTRAL, "width": 2}
        common["hovertemplate"] = "%{y:.1%} at " + at_time(scenario)
        animation.add(OVERLAP, y=overlap(result.P[:, groups]), name="Overlap", line=line, **common)
    return animation
