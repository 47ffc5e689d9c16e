"""The screens and words that show a result of any kind."""

from collections.abc import Sequence
from contextlib import suppress
from functools import singledispatch
from typing import NamedTuple

import numpy as np

from socialfield.analysis.choices import describe_choices, describe_growth, empty_choices
from socialfield.analysis.crowds import crowd_notices, summarise_crowd
from socialfield.analysis.game import describe_game, game_notices
from socialfield.analysis.network import describe_network, network_notices
from socialfield.analysis.notices import Notice, notices
from socialfield.analysis.plane import describe_plane, plane_notices
from socialfield.analysis.summary import summarise
from socialfield.analysis.weidlich_haag import describe_run, unstable_rest
from socialfield.arrays import Floats
from socialfield.errors import SimulationError
from socialfield.figures.animation import Animation
from socialfield.figures.branches import run_on_branches
from socialfield.figures.choices import (
    logistic_curve,
    logistic_shares,
    shares_now,
    shares_over_time,
)
from socialfield.figures.individuals import crowd_stage
from socialfield.figures.network import people_and_ties, sympathy_image
from socialfield.figures.plane import opinion_plane, profile
from socialfield.figures.portrait import portrait
from socialfield.figures.simplex import simplex
from socialfield.figures.stage import stage
from socialfield.scenario.choices import LogisticScenario
from socialfield.scenario.game import GameScenario
from socialfield.scenario.individuals import smooth_limit
from socialfield.scenario.timeline import stages
from socialfield.scenario.weidlich_haag import WeidlichHaagScenario
from socialfield.solvers.choices import ChoiceResult
from socialfield.solvers.individuals.result import IndividualsResult
from socialfield.solvers.line import simulate_line
from socialfield.solvers.line_result import LineResult
from socialfield.solvers.network import NetworkResult
from socialfield.solvers.plane_result import PlaneResult
from socialfield.solvers.result import Result


class Showing(NamedTuple):
    """A run, ready to play. Its screens stand side by side, and scroll sideways on a phone."""

    t: Floats
    screens: Sequence[Animation]
    summary: tuple[str, str]
    notices: Sequence[Notice] = ()


@singledispatch
def showing(result: Result) -> Showing:
    """What a page, a file or a notebook shows of a result."""
    raise TypeError(f"There is no figure for a {type(result).__name__}.")


@showing.register
def _line(result: LineResult) -> Showing:
    return Showing(result.t, [stage(result)], summarise(result), notices(result, None))


@showing.register
def _individuals(result: IndividualsResult) -> Showing:
    smooth, remarks = None, []
    with suppress(SimulationError):
        smooth = simulate_line(smooth_limit(result.scenario))
        remarks = crowd_notices(result, smooth)
    screen = crowd_stage(result, smooth, None)
    return Showing(result.t, [screen], summarise_crowd(result, smooth), remarks)


@showing.register
def _network(result: NetworkResult) -> Showing:
    screens = [people_and_ties(result), sympathy_image(result)]
    return Showing(result.t, screens, describe_network(result), network_notices(result))


@showing.register
def _plane(result: PlaneResult) -> Showing:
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
    return Showing(result.t, screens, describe_plane(result), remarks + plane_notices(result))


@showing.register
def _choices(result: ChoiceResult) -> Showing:
    t, scenario = result.t, result.scenario
    if isinstance(scenario, LogisticScenario):
        screens = [logistic_shares(result, scenario), logistic_curve(result, scenario)]
        return Showing(t, screens, describe_growth(result, scenario), empty_choices(result))
    if isinstance(scenario, GameScenario):
        screens = [simplex(result, scenario, "start"), shares_over_time(result)]
        return Showing(t, screens, describe_game(result, scenario), game_notices(result, scenario))
    if not isinstance(scenario, WeidlichHaagScenario):
        remarks = empty_choices(result)
    elif scenario.is_planar:
        return _portrait(result, scenario)
    else:
        note = "The phase portrait and the bifurcation diagram need two choices and 1 or 2 groups."
        remarks = [Notice(note)]
    screens = [shares_now(result), shares_over_time(result)]
    return Showing(t, screens, describe_choices(result), remarks)


def _portrait(result: ChoiceResult, scenario: WeidlichHaagScenario) -> Showing:
    t, shares = result.t, result.P[:, :, 0]
    starts, timeline = zip(*(s for s in stages(scenario) if s.start < t[-1]), strict=True)
    stage_at = (np.searchsorted(starts, t, "right") - 1).tolist()
    plane = portrait(timeline, stage_at, shares, shares)
    plane.allow_pointing("start")
    return Showing(
        t,
        # A phone opens on the first, so that is the one which needs no theory.
        [shares_over_time(result), plane, run_on_branches(timeline, stage_at, shares[:, 0])],
        describe_run(scenario, t[-1], result.P[-1]),
        unstable_rest(scenario, t[-1], result.P),
    )
