"""Say what happens in the planar Weidlich-Haag model."""

import math

from socialfield.arrays import Floats
from socialfield.models.summary import Notice, listed, percent
from socialfield.models.weidlich_haag.attractors import Fate, Verdict, as_of_now, fate_of
from socialfield.models.weidlich_haag.equations import (
    Leads,
    flow_of,
    leads_of,
    rest_points,
    shares_of,
)
from socialfield.models.weidlich_haag.scenario import WeidlichHaagScenario
from socialfield.scenario.timeline import last_segment, segments

_NUDGES = (0.01, 0.02)  # unequal, so as to leave a line of symmetry too
_ON_THE_POINT = 1e-9


def describe_run(scenario: WeidlichHaagScenario, end: float, P: Floats) -> tuple[str, str]:
    """The sentence for a run that reaches the state `P` at the time `end`."""
    fate = fate_of(flow_of(last_segment(scenario, end).scenario), leads_of(P))
    name, details = describe_fate(scenario, now := as_of_now(fate))
    if now.verdict is not Verdict.STILL_MOVING:
        return name, details
    goal = f"; in the end {_majorities(scenario, fate.leads)}" if fate.rests else ""
    return name, f"at t = {end:.4g} {details.removesuffix('.')}{goal}."


def describe_fate(scenario: WeidlichHaagScenario, fate: Fate) -> tuple[str, str]:
    """The name of a verdict, and its numbers."""
    details = _majorities(scenario, fate.leads)
    if fate.verdict is Verdict.OSCILLATING:
        period = "" if math.isnan(fate.period) else f" of period {fate.period:.2g}"
        details = f"the shares never come to rest, and tend to a cycle{period}"
    elif fate.verdict is Verdict.UNSTABLE:
        details += ", but only as long as nothing disturbs it"
    elif fate.rests and fate.stable_states > 1:
        details += f". History chose this among {fate.stable_states} stable states"
    elif fate.rests:
        details += ", the only stable state of rest"
    return fate.verdict.capitalize(), f"{details}."


def unstable_rest(scenario: WeidlichHaagScenario, end: float, P: Floats) -> list[Notice]:
    """A notice if the frames `P` begin or end on an unstable rest point."""
    if _is_poised(segments(scenario)[0].scenario, P[0]):
        text = "The run starts exactly on an unstable rest point"
    elif _is_poised(last_segment(scenario, end).scenario, P[-1]):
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


def _is_poised(scenario: WeidlichHaagScenario, P: Floats) -> bool:
    (points,) = rest_points([flow_of(scenario)])
    leads = leads_of(P)
    return any(not p.stable and math.dist(p.leads, leads) < _ON_THE_POINT for p in points)


def _majorities(scenario: WeidlichHaagScenario, leads: Leads) -> str:
    """Each group's larger share, by name. What rounds to a half goes by the first choice."""
    names, parts, before = scenario.names, [], None
    for name, shares in zip(names, shares_of(leads, len(names)), strict=True):
        x = int(shares[1] >= 0.505)
        subject = f"{scenario.labels[x]} has " * (x != before)
        parts.append(f"{subject}{percent(shares[x])}" + f" among {name}" * (len(names) > 1))
        before = x
    return listed(parts)
