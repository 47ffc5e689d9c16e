"""The Weidlich-Haag model, as the registry lists it."""

from functools import partial
from typing import cast

import numpy as np

from socialfield.models.choices import model as choices
from socialfield.models.choices.equations import ChoiceResult, simulate_choices
from socialfield.models.choices.figures import shares_over_time
from socialfield.models.interface import Display, Model, Notice
from socialfield.models.sweeping import Cell
from socialfield.models.weidlich_haag.controls import WEIDLICH_HAAG_CONTROLS
from socialfield.models.weidlich_haag.equations import rates_of
from socialfield.models.weidlich_haag.figures import portrait, run_on_branches
from socialfield.models.weidlich_haag.idle import idle_weidlich_haag
from socialfield.models.weidlich_haag.outcome import describe_run, unstable_notices
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.models.weidlich_haag.sweep import MAPS, SWEEPS, cell_of
from socialfield.scenario.timeline import segments


def display(result: ChoiceResult) -> Display:
    """The shares, with the phase portrait and the bifurcation diagram where a plane holds them."""
    scenario = cast(WeidlichHaagScenario, result.scenario)
    cautions = list(map(Notice, result.cautions))
    if result.has_own_rules:  # the portrait and its rest points know only the scenario's rates
        return choices.display(result)
    if not scenario.is_planar:
        note = "The phase portrait and the bifurcation diagram need two choices and 1 or 2 groups."
        return choices.display(result)._replace(notices=[*cautions, Notice(note)])
    t, shares = result.t, result.P[:, :, 0]
    starts, timeline = zip(*(s for s in segments(scenario) if s.start < t[-1]), strict=True)
    segment_at = (np.searchsorted(starts, t, "right") - 1).tolist()
    plane = portrait(timeline, segment_at, shares, shares)
    plane.allow_pointing("start")
    return Display(
        t,
        # A phone opens on the first, so the shares, which need no theory, come first.
        [shares_over_time(result), plane, run_on_branches(timeline, segment_at, shares[:, 0])],
        describe_run(scenario, t[-1], result.P[-1], bool(cautions)),
        cautions or unstable_notices(scenario, t[-1], result.P),
    )


def _cell(result: ChoiceResult) -> Cell:
    scenario = cast(WeidlichHaagScenario, result.scenario)
    if scenario.is_planar and not result.has_own_rules:
        return cell_of(scenario, long_time=False, complete=True)
    P = result.P[-1]
    return Cell("", {"overlap": float(P.min(axis=0).sum()), "share": float(P[0, 0])})


WEIDLICH_HAAG = Model(
    WeidlichHaagScenario,
    partial(simulate_choices, rates_of),
    display,
    sweeps=SWEEPS,
    cell=_cell,
    maps=MAPS,
    controls=WEIDLICH_HAAG_CONTROLS,
    idle=idle_weidlich_haag,
)
