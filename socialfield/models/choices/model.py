"""The three models on labelled choices, as the registry lists them."""

from functools import partial
from typing import cast

from socialfield.models.choices import figures
from socialfield.models.choices.controls import (
    CHOICES_CONTROLS,
    GRAVITY_CONTROLS,
    LOGISTIC_CONTROLS,
)
from socialfield.models.choices.equations import (
    ChoiceResult,
    choice_rates,
    gravity_rates,
    logistic_rates,
    simulate_choices,
)
from socialfield.models.choices.idle import idle_choices, idle_gravity, idle_logistic
from socialfield.models.choices.outcome import choice_notices, describe_choices, describe_growth
from socialfield.models.choices.scenario import ChoiceScenario, GravityScenario, LogisticScenario
from socialfield.models.interface import Display, Model


def display(result: ChoiceResult) -> Display:
    """The shares now, and over time."""
    screens = [figures.shares_now(result), figures.shares_over_time(result)]
    return Display(result.t, screens, describe_choices(result), choice_notices(result))


def _display_growth(result: ChoiceResult) -> Display:
    if result.has_own_rules:  # the closed form knows only the scenario's rates
        return display(result)
    scenario = cast(LogisticScenario, result.scenario)
    screens = [figures.logistic_shares(result, scenario), figures.logistic_curve(result, scenario)]
    return Display(result.t, screens, describe_growth(result, scenario), choice_notices(result))


CHOICES = Model(
    ChoiceScenario,
    partial(simulate_choices, choice_rates),
    display,
    controls=CHOICES_CONTROLS,
    idle=idle_choices,
)
LOGISTIC = Model(
    LogisticScenario,
    partial(simulate_choices, logistic_rates),
    _display_growth,
    controls=LOGISTIC_CONTROLS,
    idle=idle_logistic,
)
GRAVITY = Model(
    GravityScenario,
    partial(simulate_choices, gravity_rates),
    display,
    controls=GRAVITY_CONTROLS,
    idle=idle_gravity,
)
