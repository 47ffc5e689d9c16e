"""The boundaries between regimes that are known exactly. docs/model/transitions.md derives them."""

import math
from typing import NamedTuple

import numpy as np

from socialfield.arrays import EMPTY, Floats
from socialfield.models.line.equations import log_start
from socialfield.models.line.scenario import LineScenario
from socialfield.scenario.base import Scenario
from socialfield.scenario.parameters import GROUP_SYMBOLS
from socialfield.scenario.timeline import last_segment
from socialfield.theory.kernels import ENDLESS
from socialfield.theory.spaces import UNIT

Axis = tuple[str, Floats]

_FOLLOWING_SHARES = {"majority follows": 0.5, "all follow": 1.0}
_RIVAL_PLACES = np.linspace(0.02, 1, 20)  # parts of the way from the compromise to a preference
_LEAST_WAY = 0.01  # keeps a rival apart from the compromise when the preferences coincide
_TINY = 1e-290


class Boundary(NamedTuple):
    """`margin` is [up, across]: positive where the named outcome holds, and 0 on its boundary."""

    name: str
    margin: Floats


class _Window(NamedTuple):
    """The parameters of every cell as [group, up, across], with positions in the unit of L."""

    preferred: Floats
    indifference: Floats
    weights: Floats  # [who, whom, up, across]: the part of a group's imitation that each one gets


def exact_boundaries(scenario: Scenario, across: Axis, up: Axis) -> list[Boundary]:
    """The boundaries of the long-time limit that hold over the whole window, and cross it."""
    if not isinstance(scenario, LineScenario):
        return []
    if scenario.equation != "boltzmann" or len(scenario.groups) < 2:
        return []
    # They are derived for bells, for people who all respond, and for jumps of any length.
    if scenario.has_own_utilities or scenario.broadcasters or scenario.kernel not in ENDLESS:
        return []
    window = _window_of_imitation(scenario, across, up)
    if window is None or (log_start(scenario) <= EMPTY / 2).any():
        return []
    found = [*_compromise(window), *_following(window)]
    return [boundary for boundary in found if boundary.margin.min() < 0 < boundary.margin.max()]


def _window_of_imitation(scenario: LineScenario, across: Axis, up: Axis) -> _Window | None:
    """None unless every group imitates, and does nothing else, in every cell."""
    final, count = last_segment(scenario, math.inf).scenario, len(scenario.groups)
    cells = np.ones((len(up[1]), len(across[1])))
    sympathy = np.multiply.outer(final.sympathy, cells)
    contacts = np.multiply.outer(final.contacts or np.ones((count, count)), cells)
    values = {
        key: np.multiply.outer([getattr(group, key) for group in final.groups], cells)
        for key in GROUP_SYMBOLS
    }
    overruled = {name for change in scenario.changes for name in change.set}
    for name, steps in (across, (up[0], np.reshape(up[1], (-1, 1)))):
        parameter = scenario.parameter(name)
        if parameter.name not in overruled:
            match parameter.path:
                case ("groups", int(a), str(key)) if key in values:
                    values[key][a] = steps
                case ("sympathy", int(a), int(b)):
                    sympathy[a, b] = steps
                case ("contacts", int(a), int(b)):
                    contacts[a, b] = steps
    liked = sympathy * contacts * values["size"]
    imitates = (values["imitation"] * liked.sum(axis=1)).all()
    avoids = (values["avoidance"][:, None] * (1 - sympathy) * contacts).any()
    if avoids or values["spontaneous"].any() or not imitates:
        return None
    weights = liked / liked.sum(axis=1, keepdims=True)
    return _Window(values["preferred"] / UNIT, values["indifference"], weights)


def _compromise(window: _Window) -> list[Boundary]:
    preferred, indifference, weights = window
    if len(weights) == 2:
        influence = np.array([weights[1, 0], weights[0, 1]])
        if not (influence.any(axis=0).all() and influence.all(axis=0).any()):
            return []
    elif weights.all() and np.allclose(weights, weights[0], rtol=1e-12, atol=0):
        influence = weights[0]
    else:
        return []
    firmness = influence / influence.sum(axis=0) / indifference**2
    offsets = preferred - (firmness * preferred).sum(axis=0) / firmness.sum(axis=0)
    ways = np.minimum(offsets.min(axis=0), -_LEAST_WAY), np.maximum(offsets.max(axis=0), _LEAST_WAY)
    rivals = (part * way for way in ways for part in _RIVAL_PLACES)
    # Growth vanishes at the compromise itself. Dividing that root out lets the margin change sign.
    threats = [_log_growth(weights, y * (2 * offsets - y) / indifference**2) / y**2 for y in rivals]
    return [Boundary("compromise", -np.max(threats, axis=0) / firmness.sum(axis=0))]


def _log_growth(weights: Floats, gains: Floats) -> Floats:
    """The logarithm of the spectral radius of diag(exp(gains)) @ weights."""
    top = gains.max(axis=0)
    odds = np.exp(gains - top)
    if len(weights) == 2:
        first, second = odds[0] * weights[0, 0], odds[1] * weights[1, 1]
        mutual = odds[0] * weights[0, 1] * odds[1] * weights[1, 0]
        radius = (first + second + np.sqrt((first - second) ** 2 + 4 * mutual)) / 2
    else:
        radius = (weights[0] * odds).sum(axis=0)
    growth: Floats = top + np.log(np.maximum(radius, _TINY))
    return growth


def _following(window: _Window) -> list[Boundary]:
    preferred, indifference, weights = window
    if len(weights) != 2:
        return []
    for follower, leader in ((0, 1), (1, 0)):
        if weights[follower, leader].any() and not weights[leader, follower].any():
            pull = weights[follower, leader] / np.maximum(weights[follower, follower], _TINY)
            cost = ((preferred[leader] - preferred[follower]) / indifference[follower]) ** 2
            return [
                Boundary(name, np.log1p(pull / share) - cost)
                for name, share in _FOLLOWING_SHARES.items()
            ]
    return []
