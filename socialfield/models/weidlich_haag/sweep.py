"""The outcome of a planar Weidlich-Haag scenario, for maps and for sweeps up and down."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError, SimulationError
from socialfield.models.cell import Cell
from socialfield.models.choices.equations import start_of
from socialfield.models.line.outcome.regimes import Regime
from socialfield.models.weidlich_haag.attractors import (
    EVEN,
    Fate,
    Verdict,
    as_of_now,
    fate_of,
    path_for,
)
from socialfield.models.weidlich_haag.equations import flow_of, leads_of, shares_of
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.scenario.timeline import segments

_NUDGES = (1e-4, 2e-4)  # or a sweep would stay on a rest point that has lost its stability


class Leaning(NamedTuple):
    """A state, named by who leads: that, and not the verdict, is what hysteresis keeps."""

    regime: str
    P: Floats


def check_planar(scenario: WeidlichHaagScenario, user: str) -> None:
    """Refuse more groups or choices than the plane holds."""
    if not scenario.is_planar:
        raise ScenarioError(
            f"{user} takes the model '{scenario.model}' with 2 choices and 1 or 2 groups, not "
            f"with {len(scenario.choices)} and {len(scenario.groups)}."
        )


def fate_of_run(scenario: WeidlichHaagScenario, long_time: bool, timed: bool = True) -> Fate:
    """The long-time limit or the end of the run, with the whole path there."""
    end = math.inf if long_time else float(scenario.duration)
    timeline = [stage for stage in segments(scenario) if stage.start < end]
    times = [stage.start for stage in timeline] + [end] * (not long_time)
    path = np.array([leads_of(start_of(scenario))])
    for (begin, until), stage in zip(pairwise(times), timeline, strict=False):
        path = np.vstack([path, path_for(flow_of(stage.scenario), tuple(path[-1]), until - begin)])
    fate = fate_of(flow_of(timeline[-1].scenario), tuple(path[-1]), timed)
    if long_time:
        return fate._replace(path=np.vstack([path, fate.path]))
    return as_of_now(fate)._replace(path=path)


def examine_majorities(scenario: WeidlichHaagScenario, long_time: bool, timed: bool) -> Cell:
    """A cell. The period of a cycle takes longest, and is sought only if `timed`."""
    try:
        fate = fate_of_run(scenario, long_time, timed)
    except SimulationError as error:
        return Cell(Regime.FAILED.value, note=str(error))
    cell = Cell(fate.verdict.value, stable_states=fate.stable_states, period=fate.period)
    if long_time and not fate.rests:
        return cell
    P = shares_of(fate.leads, len(scenario.groups))
    return cell._replace(overlap=float(P.min(axis=0).sum()), share=float(P[0, 0]))


def come_to_lean(scenario: WeidlichHaagScenario, state: Floats | None) -> Leaning | None:
    """Where a state goes, or else the scenario's start. None if that cannot be told."""
    first, second = leads_of(start_of(scenario) if state is None else state)
    try:
        fate = fate_of(flow_of(scenario), (first + _NUDGES[0], second + _NUDGES[1]))
    except SimulationError:
        return None
    if fate.verdict is Verdict.NOT_SETTLED:
        return None
    count = len(scenario.groups)
    sides = ["balance" if abs(m) < EVEN else scenario.labels[m < 0] for m in fate.leads[:count]]
    name = "/".join(dict.fromkeys(sides)) if fate.rests else fate.verdict.value
    return Leaning(name, shares_of(fate.leads, count))
