"""P and V as surfaces over opinion and time, as the paper draws them."""

import numpy as np

from socialfield.arrays import Floats
from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.scales import SoftScale, density_scale, inhabited_scale
from socialfield.figures.style import Json
from socialfield.models.line.figures.axes import at_time, time_across, upright_words
from socialfield.models.line.figures.given import people
from socialfield.models.line.figures.look import USUAL, Look
from socialfield.models.line.result import LineResult

_MOST_TIMES = 101
_CAMERA = {"eye": {"x": 1.0, "y": -1.9, "z": 0.9}, "center": {"x": 0, "y": 0, "z": -0.28}}


def opinion_surfaces(result: LineResult, look: Look = USUAL) -> Animation:
    """The density of each group."""
    density = result.P / result.dx
    scale = density_scale(density[:, people(result.scenario)])
    return _surfaces(result, "P", density, look.scale(scale))


def field_surfaces(result: LineResult, look: Look = USUAL) -> Animation:
    """The social field of each group."""
    return _surfaces(result, "V", result.V, look.scale(inhabited_scale(result.V, result.P)))


def _surfaces(result: LineResult, symbol: str, values: Floats, scale: SoftScale) -> Animation:
    scenario, groups = result.scenario, people(result.scenario)
    frames = np.unique(np.linspace(0, len(result.t) - 1, _MOST_TIMES).round().astype(int))
    animation = Animation(style.base_layout(margin={"l": 4, "r": 4, "t": 24, "b": 0}))
    up = scale.axis_settings(below=0)
    up["ticktext"] = ["" if it == "0" else it for it in up["ticktext"]]  # a corner has other ticks
    for panel, domain in enumerate(style.columns(len(groups), 0.01)):
        a, scene = groups[panel], f"scene{style.axis_suffix(panel)}"
        name, colour = style.plain(scenario.names[a]), style.COLOURS[a]
        # Flat axes that nobody sees carry the titles, which the page then fits as usual.
        title = f"<i>{symbol}</i>(<i>x</i>,<i>t</i>) of {name}"
        animation.add_panel(title, {"domain": domain, "visible": False}, {"visible": False})
        animation.add(panel, x=[], y=[])
        animation.mark_if_compressed(panel, scale)
        opinions = {"range": [result.x[0], result.x[-1]]} | upright_words(scenario, 12)
        animation.layout[scene] = {
            "domain": {"x": domain, "y": [0, 1]},
            "xaxis": _axis("Opinion x", opinions),
            "yaxis": _axis(time_across(scenario, result.t[-1])["title"]["text"], {}),
            "zaxis": _axis(symbol, up),
            "aspectratio": {"x": 1.25, "y": 1.25, "z": 0.7},
            "camera": _CAMERA,
            "dragmode": "turntable",
        }
        animation.traces.append(
            {
                "type": "surface",
                "scene": scene,
                "x": result.x,
                "y": result.t[frames],
                "z": scale.heights(values[frames, a]),
                "cmin": 0,
                "cmax": up["range"][1],
                "colorscale": [
                    [0, _mixed(colour, 255, 0.7)],
                    [0.4, colour],
                    [1, _mixed(colour, 0, 0.4)],
                ],
                "showscale": False,
                "name": name,
                "meta": {"knee": scale.knee},
                "hovertemplate": "%{customdata:.3g} at x = %{x:.2f}, "
                + at_time(scenario, "y:.4~g"),
            }
        )
    return animation


def _axis(title: str, settings: Json) -> Json:
    """A scene takes fewer settings than a flat axis does."""
    kept = {
        key: settings[key] for key in ("range", "tickvals", "ticktext", "title") if key in settings
    }
    return {
        "title": {"text": title, "font": {"size": 11}},
        "tickfont": {"size": 10},
        "nticks": 5,
        "gridcolor": style.NEUTRAL,
        "zerolinecolor": style.NEUTRAL,
        "showbackground": False,
        "showspikes": False,
    } | kept


def _mixed(colour: str, grey: int, part: float) -> str:
    """A surface cannot be translucent by its colours, so they are mixed with white or black."""
    return "#" + bytes(round(it + part * (grey - it)) for it in bytes.fromhex(colour[1:])).hex()
