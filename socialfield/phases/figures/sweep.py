"""A sweep's outcomes, over its first one or two parameters."""

import numpy as np

from socialfield.figures import style
from socialfield.figures.style import INK, Json
from socialfield.phases.figures.phase_map import (
    MEASURES,
    REGIME_COLOURS,
    legend_entry,
    regime_layer,
)
from socialfield.phases.sweep import SweepTable

_MOST_CELLS = 200  # along an axis


def sweep_figure(table: SweepTable) -> tuple[Json, str]:
    """The figure, and words on what it shows. Further parameters keep their first values."""
    names = list(table.columns)[: len(table.shape)]
    drawn = sorted(sorted(range(len(names)), key=lambda k: table.shape[k] == 1)[:2])
    drawn = [k for k in drawn if table.shape[k] > 1] or [0]
    cells = np.arange(len(table)).reshape(table.shape)
    cells = cells[tuple(slice(None) if k in drawn else 0 for k in range(len(names)))]
    words = "over " + " and ".join(names[k] for k in drawn)
    words += "".join(f", at {n} = {table[n][0]:g}" for k, n in enumerate(names) if k not in drawn)
    axes = []
    for axis, k in enumerate(drawn):
        first = np.moveaxis(cells, axis, 0).reshape(cells.shape[axis], -1)[:, 0]
        values, order = np.unique(table[names[k]][first], return_index=True)
        step = -(-len(values) // _MOST_CELLS)
        words += f", with one in {step} values of {names[k]}" * (step > 1)
        cells = cells.take(order[::step], axis)
        axes.append(values[::step])
    regimes = table["regime"][cells]
    present = [str(regime) for regime in REGIME_COLOURS if (regimes == regime).any()]
    if len(drawn) == 2:
        z = sum(k * (regime == regimes.T) for k, regime in enumerate(present))
        grid = {"type": "heatmap", "x": axes[0], "y": axes[1], "z": np.asarray(z, np.uint8)}
        traces = [grid | regime_layer(present) | {"hoverinfo": "x+y"}, *map(legend_entry, present)]
        up = names[drawn[1]]
    else:
        measure = next(name for name in table.columns if name in MEASURES)
        traces = []
        for regime in present:
            dots = legend_entry(regime)
            dots["marker"] |= {"size": 9, "line": {"color": INK, "width": 1}}
            own = regimes == regime
            traces.append(dots | {"x": axes[0][own], "y": table[measure][cells[own]]})
        up = MEASURES[measure].title
    layout = style.base_layout(
        xaxis=style.axis(names[drawn[0]], zeroline=False),
        yaxis=style.axis(up, zeroline=False),
        showlegend=True,
    )
    return {"traces": traces, "layout": layout}, f"{words}."
