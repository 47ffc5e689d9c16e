"""The shares of labelled choices."""

import numpy as np

from socialfield.figures import style
from socialfield.figures.animation import Animation
from socialfield.figures.pinned_run import pairing_key
from socialfield.figures.scales import round_up
from socialfield.models.choices.equations import ChoiceResult
from socialfield.models.choices.outcome import logistic_closed_form
from socialfield.models.choices.scenario import LogisticScenario
from socialfield.scenario.timeline import segment_of_frames

_MOST_SHOWN = 12
_RINGS = 17
_MOST_TOLD_APART, _NAMED_AMONG_MANY = 6, 4
_UNNAMED_LINE = {"color": style.translucent(style.NEUTRAL, 0.6), "width": 1}


def _largest(result: ChoiceResult, count: int = _MOST_SHOWN) -> list[int]:
    """The choices to show, in their own order."""
    return sorted(np.argsort(-result.P.max(axis=(0, 1)), kind="stable")[:count].tolist())


def share_axis(top: float, title: str = "") -> style.Json:
    """An axis in percent."""
    return style.axis(title, range=[-0.02 * top, 1.02 * top], tickformat=".0%")


def shares_now(result: ChoiceResult) -> Animation:
    """A bar for each group at each choice."""
    shown, names = _largest(result), result.scenario.names
    layout = style.base_layout(showlegend=len(names) > 1, legend=style.LEGEND)
    animation = Animation(layout)
    labels: style.Json = {
        "tickvals": list(range(len(shown))),
        "ticktext": [style.plain(result.x[x]) for x in shown],
        "automargin": True,
    }
    rows = style.axis(range=[len(shown) - 0.5, -0.5], showgrid=False, zeroline=False, **labels)
    animation.add_panel("<b>Shares now</b>", share_axis(min(round_up(result.P.max()), 1)), rows)
    thickness = min(0.7 / len(names), len(shown) / 14)
    for a, name in enumerate(names):
        middles = np.arange(len(shown)) + (a - (len(names) - 1) / 2) * thickness
        # Each bar is a closed outline, and a gap parts it from the next.
        y = middles[:, None] + 0.45 * thickness * np.array([-1, -1, 1, 1, -1, np.nan])
        x = result.P[:, a, shown, None] * np.array([0, 1, 1, 0, 0, np.nan])
        animation.add_moving(
            0,
            x=x.reshape(len(x), -1),
            y=np.tile(y.ravel(), (len(x), 1)),
            mode="lines",
            name=style.plain(name),
            line=style.group_line(a, width=1.5),
            fill="toself",
            fillcolor=style.translucent(style.COLOURS[a], 0.45),
            hoveron="points",
            hovertemplate="%{x:.1%}",
            **pairing_key(f"bars {shown}, {a + 1} of {len(names)}", a),
        )
    return animation


def shares_over_time(result: ChoiceResult) -> Animation:
    """A line for each choice, in a panel for each group. Of many, the small ones are grey."""
    names, shown = result.scenario.names, _largest(result)
    named = shown if len(shown) <= _MOST_TOLD_APART else _largest(result, _NAMED_AMONG_MANY)
    animation = Animation(style.base_layout(showlegend=True, legend=style.LEGEND))
    top = min(round_up(result.P.max()), 1)
    for a, domain in enumerate(reversed(style.columns(len(names), 0.2 / len(names)))):
        time = style.time_axis(result.t[-1]) | {"ticklabeloverflow": "allow"}
        if a < len(names) - 1:
            time |= {"title": None, "showticklabels": False}
        of_group = f"<b>{style.plain(names[a])}</b>: shares"
        title = of_group if len(names) > 1 else "<b>Shares over time</b>"
        animation.add_panel(title, time, share_axis(top) | {"domain": domain})
        for x in shown:
            animation.add(
                a,
                x=result.t,
                y=result.P[:, a, x],
                mode="lines",
                name=style.plain(result.x[x]),
                line=style.choice_line(named.index(x)) if x in named else _UNNAMED_LINE,
                showlegend=x in named and not a,
                hovertemplate="%{y:.1%} at t = %{x}",
                **pairing_key(f"share {x}", a),
            )
        animation.add_cursor(a, result.t, [0, top], result.scenario.changes)
    return animation


def logistic_shares(result: ChoiceResult, scenario: LogisticScenario) -> Animation:
    """The shares over time, with the closed form as rings on the adopters' line."""
    animation, t = shares_over_time(result), np.linspace(0, result.t[-1], _RINGS)
    rim = {"color": style.choice_line(1)["color"], "width": 1.5}
    animation.add(
        0,
        x=t,
        y=logistic_closed_form(scenario, t),
        mode="markers",
        name="closed form",
        cliponaxis=False,
        marker={"size": 8, "color": "rgba(0,0,0,0)", "line": rim},
        hovertemplate="%{y:.1%} at t = %{x}",
    )
    return animation


def logistic_curve(result: ChoiceResult, scenario: LogisticScenario) -> Animation:
    """The growth at each share of adopters, with the run as a dot on it."""
    scenarios, index = segment_of_frames(scenario, result.t)
    rates = np.array([(each.imitation, each.giving_up) for each in scenarios])
    in_force = rates[index]
    share, adopters = np.linspace(0, 1, 81), result.P[:, 0, 1:]
    curve, now = (in_force[:, :1] * p * (1 - p) - in_force[:, 1:] * p for p in (share, adopters))
    reach = round_up(max(rates[:, 0].max() / 4, rates[:, 1].max() / 2, 1e-3))
    animation = Animation(style.base_layout(showlegend=True, legend=style.LEGEND))
    growth = style.axis(range=[-reach, reach])
    animation.add_panel(
        "<b>Growth</b> d<i>P</i>/d<i>t</i>", share_axis(1, "Share of adopters"), growth
    )
    line, hover = style.choice_line(1), {"hovertemplate": "%{y:.3g} at %{x:.0%}"}
    look = {"line": line, "name": "at each share"} | hover | pairing_key("growth", 0)
    animation.add_moving(0, x=share, y=curve, mode="lines", **look)
    dot = {"marker": {"size": 13, "color": line["color"]}, "name": "now"} | pairing_key("now", 0)
    animation.add_moving(0, x=adopters, y=now, mode="markers", **dot, **hover)
    return animation
