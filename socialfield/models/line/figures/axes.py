"""Axes in the words of a scenario's scale. `assets/js/labels.js` fits the words to their room."""

import numpy as np

from socialfield.figures import style
from socialfield.figures.style import Json
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.starts import bin_of_points
from socialfield.theory.spaces import positions, spacing


def answer_ticks(scenario: LineScenario) -> Json:
    """Each answer amid its bin, and grid lines between the bins. Without answers, nothing."""
    if not (answers := scenario.scale.answers):
        return {}
    points = scenario.points
    sizes = np.bincount(bin_of_points(len(answers), points), minlength=len(answers))
    edges = positions(points)[0] + (np.append(0, sizes.cumsum()) - 0.5) * spacing(points)
    borders = {"tickvals": edges[1:-1].round(4).tolist(), "showgrid": True}
    return {
        "tickvals": ((edges[:-1] + edges[1:]) / 2).round(4)[sizes > 0].tolist(),
        "ticktext": [style.plain(it) for it, size in zip(answers, sizes, strict=True) if size],
        "showgrid": False,
        "minor": borders | {"gridcolor": style.translucent(style.NEUTRAL, 0.25)},
    }


def opinions_across(scenario: LineScenario, labelled: bool = True, **settings: object) -> Json:
    """A horizontal scale of opinions. Words for its ends need `end_words` too."""
    if not labelled:
        return style.opinion_axis("", showticklabels=False, **answer_ticks(scenario), **settings)
    if scenario.scale.answers or scenario.scale.ends:
        return style.opinion_axis("", **answer_ticks(scenario), **settings)
    return style.opinion_axis() | settings


def end_words(scenario: LineScenario, panel: int) -> list[Json]:
    """Annotations under the ends of a panel's horizontal axis, where its title would be."""
    if not scenario.scale.ends:
        return []
    (low, high), suffix = map(style.plain, scenario.scale.ends), style.axis_suffix(panel)
    under = {"y": 0, "yanchor": "top", "yshift": -18, "name": "end"}
    return [
        style.heading(f"← {low}", f"x{suffix}", f"y{suffix}", **under),
        style.heading(f"{high} →", f"x{suffix}", f"y{suffix}", x=1, xanchor="right", **under),
    ]


def upright_words(scenario: LineScenario, longest: int = 18) -> Json:
    """For an upright scale of opinions: its words as ticks, in place of numbers and title."""
    scale, ticks = scenario.scale, answer_ticks(scenario)
    if scale.ends:
        ticks = {"tickvals": positions(2).tolist()}
        ticks["ticktext"] = [style.short(end, longest) for end in scale.ends]
    return ticks and ticks | {"title": {"text": ""}, "automargin": True}


def time_across(scenario: LineScenario, duration: float, **settings: object) -> Json:
    """The time of a whole run, with its unit."""
    axis = style.time_axis(duration, **settings)
    if unit := scenario.time_unit:
        axis["title"]["text"] += f" ({style.plain(unit)})"
    return axis


def at_time(scenario: LineScenario, axis: str = "x") -> str:
    """The time, for a hover label."""
    return f"t = %{{{axis}}} {style.plain(scenario.time_unit)}".strip()
