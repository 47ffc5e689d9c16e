"""The planar Weidlich-Haag model in sweeps, and on the Phases page."""

import math
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import ScenarioError, SimulationError
from socialfield.models.choices.equations import start_of
from socialfield.models.sweeping import Cell, Maps, Measure, Preview, ReadyMap, Span, Sweeps
from socialfield.models.weidlich_haag.attractors import EVEN, Regime, attractor_of, attractor_of_run
from socialfield.models.weidlich_haag.equations import coefficients_of, order_parameters, shares_of
from socialfield.models.weidlich_haag.figures import USUAL_RANGES, portrait, sweep_on_branches
from socialfield.models.weidlich_haag.outcome import describe_attractor
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.scenario.quantities import DURATION
from socialfield.scenario.timeline import last_segment

_MOST_PATH_POINTS = 3000
_BY_ROUNDING = "A timed change leaves the shares on an unstable rest point, so rounding decides."
_MOST_DOUBLINGS = 12
_NUDGES = (1e-4, 2e-4)  # or a sweep would stay on a steady state that has lost its stability


class Majorities(NamedTuple):
    """A state, named by the choices that are ahead, since hysteresis changes only those."""

    regime: str
    P: Floats
    stable_states: int
    is_steady: bool


def check_planar(scenario: WeidlichHaagScenario, subject: str) -> None:
    """Refuse more groups or choices than the plane holds."""
    if not scenario.is_planar:
        raise ScenarioError(
            f"{subject} takes the model '{scenario.model}' with 2 choices and 1 or 2 groups, not "
            f"with {len(scenario.choices)} and {len(scenario.groups)}."
        )


def cell_of(scenario: WeidlichHaagScenario, long_time: bool, complete: bool = False) -> Cell:
    """A cell. The period of a cycle takes longest, and may be missing unless `complete`."""
    attractor = attractor_of_run(scenario, long_time, complete)
    measures = {"stable_states": attractor.stable_states, "period": attractor.period}
    if attractor.is_steady or not long_time:
        P = shares_of(attractor.m, len(scenario.groups))
        measures |= {"overlap": float(P.min(axis=0).sum()), "share": float(P[0, 0])}
    return Cell(attractor.regime.value, measures, _BY_ROUNDING * attractor.by_rounding)


def preview(scenario: WeidlichHaagScenario, long_time: bool) -> Preview:
    """The phase portrait, with the path to the final state."""
    attractor, count = attractor_of_run(scenario, long_time), len(scenario.groups)
    final = last_segment(scenario, math.inf if long_time else float(scenario.duration)).scenario
    path = (1 + attractor.path[:_MOST_PATH_POINTS, :count]) / 2
    still = portrait([final], [0], path, (1 + np.array([attractor.m[:count]])) / 2)
    still.layout["showlegend"] = False
    return still, describe_attractor(scenario, attractor)


def steady_state(scenario: WeidlichHaagScenario, state: Floats | None) -> Majorities | None:
    """Where a state goes, or else the scenario's start. None if that cannot be told."""
    first, second = order_parameters(start_of(scenario) if state is None else state)
    try:
        attractor = attractor_of(
            coefficients_of(scenario), (first + _NUDGES[0], second + _NUDGES[1])
        )
    except SimulationError:
        return None
    if attractor.regime is Regime.NOT_SETTLED:
        return None
    count = len(scenario.groups)
    sides = ["balance" if abs(m) < EVEN else scenario.labels[m < 0] for m in attractor.m[:count]]
    name = "/".join(dict.fromkeys(sides)) if attractor.is_steady else attractor.regime.value
    if attractor.regime is Regime.OPPOSED:  # as on the map, and who holds which side
        name = f"{attractor.regime.value} ({name})"
    return Majorities(
        name, shares_of(attractor.m, count), attractor.stable_states, attractor.is_steady
    )


def _bifurcates(before: Majorities, after: Majorities) -> bool:
    return (before.stable_states, before.is_steady) != (after.stable_states, after.is_steady)


def run_to_the_limit(scenario: WeidlichHaagScenario) -> WeidlichHaagScenario:
    """With the duration doubled until the run shows its long-time outcome, if it can."""
    limit = attractor_of_run(scenario, True, False).regime
    last_change = last_segment(scenario, math.inf).start
    for doublings in range(_MOST_DOUBLINGS):
        duration = min(max(float(scenario.duration), last_change) * 2**doublings, DURATION.high)
        longer = scenario.with_values(duration=duration)
        if duration > last_change and attractor_of_run(longer, False, False).regime is limit:
            return longer
    return scenario


SWEEPS = Sweeps(
    cell_of,
    regimes={
        Regime.BALANCE: "#5cc4a6",
        Regime.MAJORITY: "#99ddff",
        Regime.LOCKED_IN: "#77aadd",
        Regime.OPPOSED: "#eedd88",
        Regime.UNSTABLE: "#c3b1e8",
    },
    measures={
        "overlap": Measure("Overlap", (0, 1)),
        "share": Measure("Share of the first choice", (0, 1)),
        "stable_states": Measure("Stable states", scale="whole", of_cycles=True),
        "period": Measure(
            "Period of the cycle", scale="logarithmic", of_cycles=True, costly="always"
        ),
    },
    check=check_planar,
)
_FASHIONS = ReadyMap(
    "Weidlich-Haag: fashions",
    "The Snobs shun what the Crowd wears. If the Crowd shuns them too, the two lock into "
    "opposite fashions. If it copies them, fashion circles, unless conformity is too weak to "
    "start a trend or too strong to end one.",
    "fashion-cycle",
    Span("kappa11", -1, 3),
    Span("kappa12", -1, 2),
)
MAPS = Maps(
    lambda scenario: ("kappa11", "kappa12", "delta1_1"),
    preview,
    steady_state,
    sweep_on_branches,
    ranges=lambda scenario: USUAL_RANGES,
    ready_made={"weidlich-haag": _FASHIONS},
    run_to_the_limit=run_to_the_limit,
    bifurcates=_bifurcates,
)
