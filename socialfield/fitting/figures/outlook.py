"""Where the moves lead: the rates, the forecast, and the force and field on ordered choices."""

from collections.abc import Sequence

import numpy as np

from socialfield.figures import style
from socialfield.figures.style import Json
from socialfield.fitting.figures import marks
from socialfield.fitting.flows.field import Field
from socialfield.fitting.flows.fit import Fit
from socialfield.fitting.flows.forecast import Forecast


def forecast_lines(regions: Sequence[str], usual: Forecast, changed: Forecast) -> Json:
    """Each share against its start, so that small regions show too. Dotted: with no what-if."""
    start = np.where(usual.P[0] > 0, usual.P[0], np.inf)
    before, growth = ((each.P - each.P[0]) / start for each in (usual, changed))
    unchanged = marks.strokes(usual.t, before.T, range(len(regions))) | marks.ONLY_IF_PICKED
    unchanged["line"] = {"color": style.NEUTRAL, "width": 2, "dash": "dot"}
    lines = marks.region_lines(growth, [f"after {t:g}" for t in usual.t], "+.1%")
    span = marks.padded_range(np.stack([before, growth]))
    return marks.figure(
        [unchanged, *lines],
        xaxis=style.axis("Periods ahead", range=[0, float(usual.t[-1])], zeroline=False),
        yaxis=style.axis("Change of share", range=span, tickformat=".1~%"),
        **marks.end_labels(regions, growth[-1], *span),
    )


def force_and_field(field: Field, periods: Sequence[str]) -> Json:
    """Three panels over the choices. The last period is bold, and the earlier ones faint."""
    panels = {"Field <i>V</i>": field.V, "Force <i>K</i>": field.K, "Diffusion <i>Q</i>": field.Q}
    choices = [style.plain(name) for name in field.choices]
    traces, axes = [], {}
    for k, ((title, values), domain) in enumerate(
        zip(panels.items(), reversed(style.columns(len(panels), 0.07)), strict=True)
    ):
        suffix = style.axis_suffix(k)
        axes[f"yaxis{suffix}"] = style.axis(title, domain=domain, rangemode="tozero", nticks=4)
        for t, period in enumerate(periods):
            last = t == len(periods) - 1
            colour = style.translucent(style.COLOURS[k], 1 if last else 0.3)
            trace = {
                "y": marks.numbers(values[t]),
                "yaxis": f"y{suffix}",
                "text": choices,
                "mode": "lines+markers" if last else "lines",
                "line": {"color": colour, "width": 2.5 if last else 1.2},
                "hovertemplate": f"%{{text}}, {style.plain(period)}: %{{y:.3~g}}",
            }
            traces.append(trace)
    across = marks.named_axis("", field.choices, 10, anchor="y3", tickfont={"size": 11})
    across["ticklabeloverflow"] = "allow"
    return marks.figure(traces, xaxis=across, **axes)


def rates_over_time(fit: Fit) -> Json:
    """The spontaneous rate, and the full model's others, summed over the groups met."""
    rates = {"Spontaneous": fit.rate}
    if fit.interactions:
        rates |= {key.title(): fit.interactions[key].sum(1) for key in ("imitation", "avoidance")}
    up = style.axis("Rate per period", rangemode="tozero")
    return marks.period_figure(rates, fit.periods, "Period", ".3~g", up)
