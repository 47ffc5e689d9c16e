"""One colour and one dash pattern for each group, and the look that all figures share."""

import html
from functools import lru_cache
from typing import Any

Json = dict[str, Any]

# After Okabe and Ito's colour-blind-safe palette, adjusted to stand out on white and on black.
COLOURS = ("#1f7fd1", "#e0661a", "#0a9e73", "#c868a4", "#ad8c00", "#7f8691")
CHOICE_COLOURS = ("#845ef7", "#15a0b5", "#e8474c", "#7a9a01", "#b5762e", "#d6589f")
DASHES = ((), (9, 4), (2, 3), (11, 3, 2, 3), (5, 5), (16, 5))  # in pixels
SYMBOLS = ("circle", "diamond", "square", "triangle-up", "triangle-down", "pentagon")
NEUTRAL = "#868e96"
INK = "#1c2128"  # for text on a ground that is light in both themes
FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"
# At the foot of the figure, so that it clears the axis title however low the figure is.
LEGEND = {
    "orientation": "h",
    "xref": "container",
    "x": 0.02,
    "yref": "container",
    "y": 0,
    "yanchor": "bottom",
    "itemclick": False,
    "itemdoubleclick": False,
}


def plain(text: str) -> str:
    """A user's text, made safe from Plotly's markup and its %{templates}."""
    return html.escape(text, quote=False).replace("%", "&#37;")


def short(name: str, longest: int = 14) -> str:
    """A group's name as plain text that fits above a small panel."""
    return plain(name if len(name) <= longest else f"{name[: longest - 1]}…")


@lru_cache(maxsize=256)  # each step of a drag asks for the same few
def translucent(colour: str, opacity: float) -> str:
    """A colour given as #rrggbb, with an opacity."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def dash_pattern(lengths: tuple[int, ...]) -> str:
    """Plotly's spelling of a dash pattern."""
    return ",".join(f"{length}px" for length in lengths) or "solid"


def group_line(group: int, width: float = 2.5, opacity: float = 1) -> Json:
    """The line of a group."""
    colour = translucent(COLOURS[group], opacity)
    return {"color": colour, "width": width, "dash": dash_pattern(DASHES[group])}


def choice_line(index: int) -> Json:
    """The line of a labelled choice. Its colours are not those of the groups."""
    colour, dashes = CHOICE_COLOURS[index % len(CHOICE_COLOURS)], DASHES[index % len(DASHES)]
    return {"color": colour, "width": 2.5, "dash": dash_pattern(dashes)}


def axis(title: str = "", **settings: Any) -> Json:
    """An axis whose greys suit a light page and a dark one."""
    return {
        "title": {"text": title, "standoff": 6},
        "gridcolor": translucent(NEUTRAL, 0.16),
        "zerolinecolor": translucent(NEUTRAL, 0.5),
        "exponentformat": "e",
        "ticks": "",
        "ticklabelstandoff": 3,
        **settings,
    }


def opinion_axis(title: str = "Opinion <i>x</i>", **settings: Any) -> Json:
    """The scale of opinions."""
    return axis(title, range=[0.04, 1.01], zeroline=False, hoverformat=".2f", **settings)


def time_axis(duration: float, **settings: Any) -> Json:
    """The time of a whole run."""
    settings |= {"zeroline": False, "hoverformat": ".4~g", "ticklabeloverflow": "hide past domain"}
    return axis("Time <i>t</i>", range=[0, duration], **settings)


def heading(text: str, x_axis: str = "x", y_axis: str = "y", **settings: Any) -> Json:
    """A title above the left end of a panel."""
    return {
        "text": text,
        "xref": f"{x_axis} domain",
        "yref": f"{y_axis} domain",
        "x": 0,
        "y": 1,
        "xanchor": "left",
        "yanchor": "bottom",
        "showarrow": False,
        **settings,
    }


def columns(count: int, gap: float) -> list[list[float]]:
    """The domains of panels side by side."""
    width = (1 - gap * (count - 1)) / count
    return [[k * (width + gap), min(k * (width + gap) + width, 1)] for k in range(count)]


def axis_suffix(panel: int) -> str:
    """Plotly calls its axes x, x2, x3."""
    return str(panel + 1) if panel else ""


def base_layout(**settings: Any) -> Json:
    """A layout on a clear background."""
    return {
        "font": {"family": FONT, "size": 12},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 56, "r": 16, "t": 24, "b": 38},
        "showlegend": False,
        "hovermode": "closest",
        **settings,
    }
