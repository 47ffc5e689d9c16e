"""Say what happens in the planar Weidlich-Haag model."""

import math

from socialfield.arrays import Floats
from socialfield.models.interface import Notice
from socialfield.models.weidlich_haag import equations
from socialfield.models.weidlich_haag.attractors import (
    Attractor,
    Regime,
    as_of_now,
    attractor_of,
    is_on_unstable,
)
from socialfield.models.weidlich_haag.equations import OrderParameters
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.scenario.timeline import last_segment, segments
from socialfield.wording import listed, percent

_NUDGES = (0.01, 0.02)  # unequal, so as to leave a line of symmetry too


def describe_run(
    scenario: WeidlichHaagScenario, end: float, P: Floats, by_rounding: bool = False
) -> tuple[str, str]:
    """The sentence for a run that reaches the state `P` at the time `end`."""
    attractor = attractor_of(
        equations.coefficients_of(last_segment(scenario, end).scenario),
        equations.order_parameters(P),
    )
    now = as_of_now(attractor)._replace(by_rounding=by_rounding)
    name, details = describe_attractor(scenario, now)
    if now.regime is not Regime.STILL_MOVING:
        return name, details
    goal = f"; in the end {_majorities(scenario, attractor.m)}" if attractor.is_steady else ""
    return name, f"at t = {end:.4g} {details.removesuffix('.')}{goal}."


def describe_attractor(scenario: WeidlichHaagScenario, attractor: Attractor) -> tuple[str, str]:
    """The name of a regime, and its numbers."""
    details = _majorities(scenario, attractor.m)
    if attractor.regime is Regime.OSCILLATING:
        period = "" if math.isnan(attractor.period) else f" of period {attractor.period:.2g}"
        details = f"the shares never come to rest, and tend to a cycle{period}"
    elif attractor.regime is Regime.UNSTABLE:
        details += ", but only as long as nothing disturbs it"
    elif attractor.is_steady and attractor.stable_states > 1:
        cause = "Rounding" if attractor.by_rounding else "History"
        details += f". {cause} chose this among {attractor.stable_states} stable states"
    elif attractor.is_steady:
        details += ", the only stable state of rest"
    return attractor.regime.capitalize(), f"{details}."


def unstable_notices(scenario: WeidlichHaagScenario, end: float, P: Floats) -> list[Notice]:
    """A notice if the frames `P` begin or end on an unstable steady state."""
    if _is_on_unstable(segments(scenario)[0].scenario, P[0]):
        text = "The run starts exactly on an unstable rest point"
    elif _is_on_unstable(last_segment(scenario, end).scenario, P[-1]):
        text = "This start leads exactly onto an unstable rest point"
    else:
        return []
    shares = [
        round(share + (nudge if share <= 0.5 else -nudge), 6)
        for share, nudge in zip(P[0, :, 0].tolist(), _NUDGES, strict=False)
    ]
    groups = scenario.starting_at(shares).model_dump()["groups"]
    reason = "as many change one way as the other, but the least disturbance would grow"
    return [Notice(f"{text}: {reason}.", "Nudge the start", {"groups": groups})]


def _is_on_unstable(scenario: WeidlichHaagScenario, P: Floats) -> bool:
    flow = equations.coefficients_of(scenario)
    return is_on_unstable(flow, equations.order_parameters(P))


def _majorities(scenario: WeidlichHaagScenario, m: OrderParameters) -> str:
    """Each group's larger share, by name. What rounds to a half goes by the first choice."""
    names, parts, before = scenario.names, [], None
    for name, shares in zip(names, equations.shares_of(m, len(names)), strict=True):
        x = int(shares[1] >= 0.505)
        subject = f"{scenario.labels[x]} has " * (x != before)
        parts.append(f"{subject}{percent(shares[x])}" + f" among {name}" * (len(names) > 1))
        before = x
    return listed(parts)
