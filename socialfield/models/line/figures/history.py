"""The whole run at a glance: each group's density over opinion and time."""

from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.scales import density_scale
from socialfield.models.line.result import LineResult


def history(result: LineResult, domains: list[list[float]] | None = None) -> Animation:
    """A heat map for each group, side by side."""
    density = result.P / result.dx
    scale = density_scale(density)
    names = [style.short(name) for name in result.scenario.names]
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
        animation.add_cursor(a, result.t, [0, 1.05])
    return animation
