"""The Weidlich-Haag model, as the registry lists it."""

from functools import partial
from typing import cast

import numpy as np

from socialfield.models.choices import model as choices
from socialfield.models.choices.figures import (
    shares_over_time,
)
from socialfield.models.choices.simulate import ChoiceResult, simulate_choices
from socialfield.models.interface import Display, Model
from socialfield.models.summary import Notice
from socialfield.models.weidlich_haag.bifurcation_diagram import run_on_branches
from socialfield.models.weidlich_haag.equations import rates_of
from socialfield.models.weidlich_haag.phase_portrait import portrait
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.models.weidlich_haag.summary import describe_run, unstable_rest
from socialfield.scenario.timeline import segments


def display(result: ChoiceResult) -> Display:
    """The shares, with the phase portrait and the bifurcation diagram where a plane holds them."""
    scenario = cast(WeidlichHaagScenario, result.scenario)
    if not scenario.is_planar:
        note = "The phase portrait and the bifurcation diagram need two choices and 1 or 2 groups."
        return choices.display(result)._replace(notices=[Notice(note)])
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


WEIDLICH_HAAG = Model(WeidlichHaagScenario, partial(simulate_choices, rates_of), display)
