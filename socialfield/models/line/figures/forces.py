"""The social force and the diffusion, whole or taken apart."""

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.scales import inhabited_scale
from socialfield.models.line.result import LineResult

_FORCE = "<i>K</i>(<i>x</i>,<i>t</i>)"
_PROCESS_LINES = {
    "imitation": {"color": "#845ef7", "width": 2, "dash": style.dash_pattern((7, 3))},
    "avoidance": {"color": "#e8474c", "width": 2, "dash": style.dash_pattern((2, 3))},
    "spontaneous": {"color": "#15a0b5", "width": 2, "dash": style.dash_pattern((10, 3, 2, 3))},
}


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
        (f"From {style.short(name)}", style.group_line(b, width=2), result.K_by_source[b])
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
            f"On {style.short(names[a])}",
            style.opinion_axis(domain=domain),
            style.axis(showticklabels=not a, **scale.axis_settings()),
        )
        for name, line, force in curves:
            animation.add_curve(
                a, result.x, force[:, a], scale, name=name, line=line, showlegend=not a
            )
    return animation
