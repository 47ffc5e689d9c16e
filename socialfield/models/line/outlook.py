"""What a run comes to if it goes on, and how long that takes."""

import math
from collections.abc import Iterator

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.duration import duration_of, rounded
from socialfield.models.line.equations import rates_of
from socialfield.models.line.frames import TOLERANCE, attempt, budget_of
from socialfield.models.line.outcome.measures import LEAST_SHARE
from socialfield.models.line.outcome.motion import is_frozen, judged_times, motion_of
from socialfield.models.line.outcome.regimes import VERDICTS, Outcome, Regime, classify
from socialfield.models.line.scenario import LineScenario
from socialfield.models.line.steady_states.limit import is_near_limit, long_time_limit, solved_limit
from socialfield.scenario.quantities import DURATION
from socialfield.scenario.timeline import last_segment

_DOUBLINGS_AT_FIRST = 8


def long_time_outcome(scenario: LineScenario, restarted: LineScenario | None = None) -> Outcome:
    """The long-time limit, classified. It may be that of a copy with another start."""
    P, status = long_time_limit(restarted or scenario)
    verdict = None if status == "settled" else Regime(status)
    if is_frozen(scenario, math.inf):
        verdict = Regime.FROZEN
    return classify(last_segment(scenario, math.inf).scenario, P, verdict)


def outcome_ahead(scenario: LineScenario, final: LineScenario, P: Floats) -> tuple[Regime, bool]:
    """Where a run goes that passes the late state `P`, and whether that is its solved limit.

    `final` has the parameters after the last change. The limit is solved only if it may differ.
    """
    late, rates = classify(final, P), rates_of(final)
    may_vanish = any(camp.share < LEAST_SHARE for camp in late.camps)
    may_differ = not rates.avoidance.any() and (may_vanish or not is_near_limit(rates, P))
    if may_differ and (limit := solved_limit(scenario)) is not None:
        return classify(final, limit).regime, True
    return late.regime, False


def run_to_the_limit(scenario: LineScenario) -> LineScenario:
    """With a duration after which the run shows its long-time outcome: "auto", if that will do."""
    automatic = scenario.with_values(duration="auto")
    first = duration_of(automatic)
    duration = duration_to_reach(scenario, long_time_outcome(scenario).regime, first)
    return automatic if duration in (None, first) else scenario.with_values(duration=duration)


def duration_to_reach(
    scenario: LineScenario, regime: Regime, first: float, share: float = 1.0
) -> float | None:
    """The `first` duration, doubled until a run shows `regime`, as does one twice as long.

    None if no duration will do, or none within that `share` of the budget.
    """
    doublings = math.ceil(math.log2(DURATION.high / first))
    durations = [rounded(first * 2**k) for k in range(doublings + 1)]
    # A short look first: most runs arrive early, and the late times cost most.
    for some in durations[:_DOUBLINGS_AT_FIRST], durations:
        since = None
        for duration, reached in zip(some, _regimes_after(scenario, some, share), strict=False):
            if reached is regime and (since or duration == DURATION.high):
                return since or duration
            since = duration if reached is regime else None
    return None


def _regimes_after(
    scenario: LineScenario, durations: list[float], share: float
) -> Iterator[Regime]:
    """The outcome of a run of each duration, as far as the budget goes."""
    start, final = last_segment(scenario, math.inf)
    judged = [judged_times(min(start, end), end, scenario) for end in durations]
    times = np.unique(judged)
    frames = attempt(scenario, times, TOLERANCE, share * budget_of(scenario)).frames
    for own in judged:
        if (places := times.searchsorted(own))[-1] >= len(frames):
            return
        states: Floats = frames[places]
        yield classify(final, states[-1], VERDICTS[motion_of(scenario, own[-1], states)]).regime
