"""Game dynamics as a model of the registry."""

from typing import cast

from socialfield.models.choices import model as choices
from socialfield.models.choices.equations import ChoiceResult
from socialfield.models.choices.figures import shares_over_time
from socialfield.models.game.controls import GAME_CONTROLS
from socialfield.models.game.equations import simulate_game
from socialfield.models.game.figures import simplex
from socialfield.models.game.idle import idle_game
from socialfield.models.game.outcome import describe_game, game_notices
from socialfield.models.game.scenario import GameScenario
from socialfield.models.interface import Display, Model


def display(result: ChoiceResult) -> Display:
    """The path among the rest points, and the shares over time."""
    if result.has_own_rules:  # the flow and its rest points know only the game's rates
        return choices.display(result)
    game = cast(GameScenario, result.scenario)
    screens = [simplex(result, game, "start"), shares_over_time(result)]
    return Display(result.t, screens, describe_game(result, game), game_notices(result, game))


GAME = Model(GameScenario, simulate_game, display, controls=GAME_CONTROLS, idle=idle_game)
