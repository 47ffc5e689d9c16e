"""Say what happens in a game, and why a start may not move."""

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.choices.equations import ChoiceResult
from socialfield.models.choices.outcome import is_moving
from socialfield.models.game import equations
from socialfield.models.game.scenario import GameScenario, groups_starting_at
from socialfield.models.interface import Notice
from socialfield.scenario.timeline import last_segment, segments
from socialfield.wording import listed, percent

_VISIBLE = 0.005  # a share that rounds to 1 %
_MOST_NAMED = 4
_UNMOVED = 1e-9
_WELL_SAMPLED = 0.3  # of a swing in one frame; a sine wave then has ten frames a period
_OTHER_SWING = 1.1  # a ratio that the spacing of the frames does not explain


def describe_game(result: ChoiceResult, scenario: GameScenario) -> tuple[str, str]:
    """The kind of outcome, and its numbers."""
    begin, final = last_segment(scenario, result.t[-1])
    shares, when = _shares(scenario, result.P[-1]), f"at t = {result.t[-1]:.4g}"
    rest = equations.rest_point_near(equations.rates_of(final), result.P[-1], _VISIBLE)
    # A run that is only slow has not moved either, but is not on a rest point.
    if rest and np.abs(result.P - rest.P).max() < _UNMOVED:
        return "Nothing moves", f"the shares stay at {shares}."
    if rest and rest.stability == "stable":
        return "Stable equilibrium", f"the shares settle at {_shares(scenario, rest.P)}."
    if swings := _swings(final, result.P[result.t >= begin], result.t[1]):
        return "Oscillation", swings
    if rest and rest.stability == "unstable":
        return "Near an unstable rest point", f"{when} the shares are {shares}."
    name = "Still moving" if is_moving(result) or not rest else "At rest"
    return name, f"{when} the shares are {shares}."


def game_notices(result: ChoiceResult, scenario: GameScenario) -> list[Notice]:
    """Explain a start on a rest point that does not attract, or one that lacks a strategy."""
    start = result.P[0]
    rest = equations.rest_point_near(equations.rates_of(segments(scenario)[0].scenario), start)
    if rest and rest.stability == "unstable":
        text = (
            "The start is an unstable rest point: nothing pushes the shares away from it, but "
            "the least disturbance can grow, even an error of rounding."
        )
        return [_with_start(text, "Nudge the start", scenario, equations.nudged(rest))]
    if rest and rest.stability == "neutral" and rest.growth.imag:
        text = "The start is a rest point. Beside it, the shares would circle around it."
        return [
            _with_start(
                text, "Nudge the start", scenario, equations.nudged(rest, 5 * equations.NUDGE)
            )
        ]
    absent = result.P.max(axis=0) == 0
    if not absent.any():
        return []
    a = int(absent.any(axis=1).argmax())
    missing = listed([result.x[x] for x in np.flatnonzero(absent[a])][:_MOST_NAMED])
    among = f" among {scenario.names[a]}" * (len(start) > 1)
    text = f"Nobody{among} starts with {missing}. Without mutation, what nobody plays stays unused."
    return [_with_start(text, "Let a few try it", scenario, start + equations.NUDGE * absent)]


def _with_start(text: str, remedy: str, scenario: GameScenario, start: Floats) -> Notice:
    shares = (start / start.sum(axis=1, keepdims=True)).round(4)
    return Notice(text, remedy, {"groups": groups_starting_at(scenario, shares.tolist())})


def _shares(scenario: GameScenario, state: Floats) -> str:
    parts = []
    for name, p in zip(scenario.names, state, strict=True):
        largest = [x for x in np.argsort(-p.round(6), kind="stable") if p[x] >= _VISIBLE]
        named = [f"{percent(p[x])} {scenario.labels[x]}" for x in largest[:_MOST_NAMED]]
        others = [f"{percent(p[largest[_MOST_NAMED:]].sum())} others"] * (
            largest[_MOST_NAMED:] != []
        )
        parts.append(listed(named + others) + f" among {name}" * (len(state) > 1))
    return "; ".join(parts)


def _swings(scenario: GameScenario, P: Floats, frame_gap: float) -> str:
    """The last swing of the share that varies most of late, if it has turned three times."""
    a, x = np.unravel_index(np.ptp(P[len(P) // 2 :], axis=0).argmax(), P.shape[1:])
    share = P[:, a, x]
    share = share[np.r_[True, np.abs(np.diff(share)) > equations.SAME_PLACE]]
    turns = share[1:-1][np.diff(np.sign(np.diff(share))) != 0]
    sizes = np.abs(np.diff(turns))
    if len(turns) < 3 or sizes[-1] < 2 * _VISIBLE:
        return ""
    who = scenario.labels[x] + f" among {scenario.names[a]}" * (P.shape[1] > 1)
    rates = equations.rates_of(scenario)
    fastest = max(abs(equations.rhs(rates, p)[a, x]) for p in P[:: 1 + len(P) // 100])
    if fastest * frame_gap > _WELL_SAMPLED * sizes.max():
        return f"the share of {who} rises and falls faster than the frames can follow."
    ratio = sizes[-1] / sizes[0]
    trend = ", and the swings have grown" * bool(ratio > _OTHER_SWING)
    trend += ", and the swings have shrunk" * bool(ratio < 1 / _OTHER_SWING)
    low, high = map(percent, sorted(turns[-2:]))
    return f"the share of {who} last swung between {low} and {high}{trend}."
