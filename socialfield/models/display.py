"""The screens and words that show a result of any kind."""

from collections.abc import Sequence
from contextlib import suppress
from functools import singledispatch
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.figures.animation import Animation
from socialfield.models.choices.figures import (
    logistic_curve,
    logistic_shares,
    shares_now,
    shares_over_time,
)
from socialfield.models.choices.scenario import LogisticScenario
from socialfield.models.choices.simulate import ChoiceResult
from socialfield.models.choices.summary import describe_choices, describe_growth, empty_choices
from socialfield.models.game.figures import simplex
from socialfield.models.game.scenario import GameScenario
from socialfield.models.game.summary import describe_game, game_notices
from socialfield.models.line.figures.individuals import crowd_stage
from socialfield.models.line.figures.main_plot import stage
from socialfield.models.line.individuals.result import IndividualsResult
from socialfield.models.line.individuals.summary import crowd_notices, summarise_crowd
from socialfield.models.line.outcome.notices import notices
from socialfield.models.line.outcome.summary import summarise
from socialfield.models.line.result import LineResult
from socialfield.models.line.scenario import smooth_limit
from socialfield.models.line.simulate import simulate_line
from socialfield.models.network.figures import people_and_ties, sympathy_image
from socialfield.models.network.simulate import NetworkResult
from socialfield.models.network.summary import describe_network, network_notices
from socialfield.models.plane.figures import opinion_plane, profile
from socialfield.models.plane.result import PlaneResult
from socialfield.models.plane.summary import describe_plane, plane_notices
from socialfield.models.result import Result
from socialfield.models.summary import Notice
from socialfield.models.weidlich_haag.bifurcation_diagram import run_on_branches
from socialfield.models.weidlich_haag.phase_portrait import portrait
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.models.weidlich_haag.summary import describe_run, unstable_rest
from socialfield.scenario.timeline import segments


class Display(NamedTuple):
    """A run, ready to play. Its screens stand side by side, and scroll sideways on a phone."""

    t: Floats
    screens: Sequence[Animation]
    summary: tuple[str, str]
    notices: Sequence[Notice] = ()


@singledispatch
def showing(result: Result) -> Display:
    """What a page, a file or a notebook shows of a result."""
    raise TypeError(f"There is no figure for a {type(result).__name__}.")


@showing.register
def _line(result: LineResult) -> Display:
    return Display(result.t, [stage(result)], summarise(result), notices(result, None))


@showing.register
def _individuals(result: IndividualsResult) -> Display:
    smooth, remarks = None, []
    with suppress(SimulationError):
        smooth = simulate_line(smooth_limit(result.scenario))
        remarks = crowd_notices(result, smooth)
    screen = crowd_stage(result, smooth, None)
    return Display(result.t, [screen], summarise_crowd(result, smooth), remarks)


@showing.register
def _network(result: NetworkResult) -> Display:
    screens = [people_and_ties(result), sympathy_image(result)]
    return Display(result.t, screens, describe_network(result), network_notices(result))


@showing.register
def _plane(result: PlaneResult) -> Display:
    n, remarks = result.scenario.dimensions, []
    if n == 2:
        screens = [opinion_plane(result, a, "prefer") for a in range(len(result.scenario.groups))]
    else:
        screens = [profile(result, axis) for axis in range(n)]
        text = (
            f"Forces and fields are drawn for 2 dimensions, and this scenario has {n}. The page "
            "shows the density along each axis; socialfield run gives everything."
        )
        remarks.append(Notice(text))
    return Display(result.t, screens, describe_plane(result), remarks + plane_notices(result))


@showing.register
def _choices(result: ChoiceResult) -> Display:
    t, scenario = result.t, result.scenario
    if isinstance(scenario, LogisticScenario):
        screens = [logistic_shares(result, scenario), logistic_curve(result, scenario)]
        return Display(t, screens, describe_growth(result, scenario), empty_choices(result))
    if isinstance(scenario, GameScenario):
        screens = [simplex(result, scenario, "start"), shares_over_time(result)]
        return Display(t, screens, describe_game(result, scenario), game_notices(result, scenario))
    if not isinstance(scenario, WeidlichHaagScenario):
        remarks = empty_choices(result)
    elif scenario.is_planar:
        return _portrait(result, scenario)
    else:
        note = "The phase portrait and the bifurcation diagram need two choices and 1 or 2 groups."
        remarks = [Notice(note)]
    screens = [shares_now(result), shares_over_time(result)]
    return Display(t, screens, describe_choices(result), remarks)


def _portrait(result: ChoiceResult, scenario: WeidlichHaagScenario) -> Display:
    t, shares = result.t, result.P[:, :, 0]
    starts, timeline = zip(*(s for s in segments(scenario) if s.start < t[-1]), strict=True)
    stage_at = (np.searchsorted(starts, t, "right") - 1).tolist()
    plane = portrait(timeline, stage_at, shares, shares)
    plane.allow_pointing("start")
    return Display(
        t,
        # A phone opens on the first, so that is the one which needs no theory.
        [shares_over_time(result), plane, run_on_branches(timeline, stage_at, shares[:, 0])],
        describe_run(scenario, t[-1], result.P[-1]),
        unstable_rest(scenario, t[-1], result.P),
    )
