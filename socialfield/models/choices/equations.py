"""The rates of the models on labelled choices. Each is a special case of `theory.rates.Rates`."""

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.choices.scenario import (
    ChoiceScenario,
    GravityScenario,
    LabelledScenario,
    LogisticScenario,
)
from socialfield.theory.kernels import inverse_distances
from socialfield.theory.rates import Rates, interaction_rates, readiness


def start_of(scenario: LabelledScenario) -> Floats:
    """P at time 0, as [group, choice]."""
    shares = np.array([start or [1.0] * len(scenario.labels) for start in scenario.starts])
    start: Floats = shares / shares.sum(axis=1, keepdims=True)
    return start


def choice_rates(scenario: ChoiceScenario) -> Rates:
    """All three processes. Meetings may have utilities of their own."""
    groups, kernel = scenario.groups, inverse_distances(len(scenario.choices), scenario.distances)
    own = np.array([group.utilities for group in groups])
    in_meetings = np.array([group.interaction_utilities or group.utilities for group in groups])
    spontaneous = np.array([group.spontaneous for group in groups])[:, None, None]
    return Rates(
        spontaneous * readiness(own, kernel),
        readiness(in_meetings, kernel),
        *interaction_rates(groups, scenario.sympathy),
    )


def logistic_rates(scenario: LogisticScenario) -> Rates:
    """Imitation leads only to the habit, and spontaneous change only away from it."""
    adopting = np.array([[[0.0, 0.0], [1.0, 0.0]]])
    giving_up = scenario.giving_up * adopting.transpose(0, 2, 1)
    return Rates(giving_up, adopting, np.array([[scenario.imitation]]), np.zeros((1, 1)))


def gravity_rates(scenario: GravityScenario) -> Rates:
    """One group, and imitation alone."""
    kernel = inverse_distances(len(scenario.places), scenario.distances)
    meeting = readiness(np.array([scenario.utilities]), kernel)
    return Rates(np.zeros_like(meeting), meeting, np.array([[scenario.rate]]), np.zeros((1, 1)))
