"""The rates on labelled choices. Each classic model is a `Setting` of them.

w_a(j <- i) = alone_a(j <- i) + meeting_a(j <- i) sum_b (imitation_ab p_b[j] + avoidance_ab p_b[i])
"""

from collections.abc import Callable
from functools import partial, singledispatch
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.model.general import meeting_rates, readiness
from socialfield.models.choices.scenario import (
    ChoiceScenario,
    Distances,
    GravityScenario,
    LabelledScenario,
    LogisticScenario,
)
from socialfield.models.game.equations import readiness_to_copy, relative_payoffs
from socialfield.models.game.scenario import GameScenario
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario

Readiness = Floats | Callable[[Floats], Floats]
"""[group, to, from], fixed or as a function of the state p."""


class Setting(NamedTuple):
    """The rates of spontaneous changes, the readiness in meetings, and how often those happen."""

    alone: Readiness
    meeting: Readiness
    imitation: Floats  # [who, whom]
    avoidance: Floats

    def rates(self, p: Floats) -> Floats:
        """w as [group, to, from]."""
        alone, meeting = (part(p) if callable(part) else part for part in self[:2])
        met = (self.imitation @ p)[:, :, None] + (self.avoidance @ p)[:, None, :]
        rates: Floats = alone + meeting * met
        return rates


def start_of(scenario: LabelledScenario) -> Floats:
    """P at time 0, as [group, choice]."""
    shares = np.array([start or [1.0] * len(scenario.labels) for start in scenario.starts])
    start: Floats = shares / shares.sum(axis=1, keepdims=True)
    return start


def nearness_of(distances: Distances | None, count: int) -> Floats:
    """1 / D, with zeros on the diagonal."""
    apart = 1 - np.eye(count)
    return apart if distances is None else apart / (np.array(distances) + np.eye(count))


@singledispatch
def setting_of(scenario: LabelledScenario) -> Setting:
    """The rates that a scenario stands for."""
    raise NotImplementedError(scenario.model)


@setting_of.register
def _choices(scenario: ChoiceScenario) -> Setting:
    groups, nearness = scenario.groups, nearness_of(scenario.distances, len(scenario.choices))
    own = np.array([group.utilities for group in groups])
    in_meetings = np.array([group.interaction_utilities or group.utilities for group in groups])
    spontaneous = np.array([group.spontaneous for group in groups])[:, None, None]
    return Setting(
        spontaneous * readiness(own, nearness),
        readiness(in_meetings, nearness),
        *meeting_rates(groups, scenario.sympathy),
    )


@setting_of.register
def _logistic(scenario: LogisticScenario) -> Setting:
    """Imitation leads only to the habit, and spontaneous change only away from it."""
    adopting = np.array([[[0.0, 0.0], [1.0, 0.0]]])
    giving_up = scenario.giving_up * adopting.transpose(0, 2, 1)
    return Setting(giving_up, adopting, np.array([[scenario.imitation]]), np.zeros((1, 1)))


@setting_of.register
def _gravity(scenario: GravityScenario) -> Setting:
    """One group, and imitation alone."""
    nearness = nearness_of(scenario.distances, len(scenario.places))
    meeting = readiness(np.array([scenario.utilities]), nearness)
    return Setting(np.zeros_like(meeting), meeting, np.array([[scenario.rate]]), np.zeros((1, 1)))


@setting_of.register
def _weidlich_haag(scenario: WeidlichHaagScenario) -> Setting:
    """Spontaneous changes alone, with the utilities U = preferences + coupling @ p."""
    groups, nearness = scenario.groups, nearness_of(None, len(scenario.choices))
    preferences = np.array([group.preferences for group in groups])
    spontaneous = np.array([group.spontaneous for group in groups])[:, None, None]
    coupling, never = np.array(scenario.coupling), np.zeros((len(groups), len(groups)))

    def alone(p: Floats) -> Floats:
        rates: Floats = spontaneous * readiness(preferences + coupling @ p, nearness)
        return rates

    return Setting(alone, np.zeros((len(groups), *nearness.shape)), never, never)


@setting_of.register
def _game(scenario: GameScenario) -> Setting:
    """Imitation of the more successful within each group, and mutation as spontaneous change."""
    mutation = np.array([group.mutation for group in scenario.groups])[:, None, None]
    imitation = np.diag([group.imitation for group in scenario.groups])
    return Setting(
        mutation * nearness_of(None, len(scenario.strategies)),
        partial(readiness_to_copy, relative_payoffs(scenario)),
        imitation,
        np.zeros_like(imitation),
    )
