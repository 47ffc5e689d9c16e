"""Say what happens on labelled choices."""

from collections.abc import Iterable

import numpy as np
from scipy.special import exprel

from socialfield.arrays import Floats
from socialfield.models.choices.equations import ChoiceResult
from socialfield.models.choices.rest import is_at_rest
from socialfield.models.choices.scenario import LogisticScenario
from socialfield.models.interface import Notice
from socialfield.scenario.timeline import last_segment, segments
from socialfield.solvers.problem import spans
from socialfield.wording import listed, percent

_STILL_MOVING = 0.01  # the share that changes in the last fifth of a run
_TIE = 1e-9


def is_moving(result: ChoiceResult) -> bool:
    """Whether the shares still change at the end. Without its rates, only the frames can tell."""
    if result.rates:
        return not is_at_rest(result.rates, result.P[-1])
    late = result.P[int(0.8 * (len(result.t) - 1)) :]
    return bool(np.ptp(late, axis=0).max() > _STILL_MOVING)


def describe_choices(result: ChoiceResult) -> tuple[str, str]:
    """Each group's most common choice at the end."""
    names = result.scenario.names
    followers: dict[str, list[str]] = {}
    for name, p in zip(names, result.P[-1], strict=True):
        share = percent(p.max())
        where = f"{name} ({share})" if len(names) > 1 else share
        followers.setdefault(_lead(result.x, p), []).append(where)
    link = "among" if len(names) > 1 else "with"
    leads = "; ".join(f"{lead} {link} {listed(who)}" for lead, who in followers.items())
    if is_moving(result):
        return "Still moving", f"at t = {result.t[-1]:.4g} {leads}."
    return "At rest", f"{leads}."


def _lead(labels: Iterable[str], p: Floats) -> str:
    first = [label for label, share in zip(labels, p, strict=True) if share > p.max() - _TIE]
    if len(first) == 1:
        return f"{first[0]} leads"
    return f"{listed(first) if len(first) <= 3 else f'{len(first)} choices'} tie"


def logistic_closed_form(scenario: LogisticScenario, t: Floats) -> Floats:
    """The exact share of adopters at the times `t`, continued through each timed change."""
    with np.errstate(divide="ignore"):
        # 1 / P obeys a linear equation, and its logarithm cannot overflow.
        log_inverse = np.full(len(t), -np.log(scenario.start))
        for begin, end, current in spans(segments(scenario), np.inf):
            imitation, span = current.imitation, t.clip(begin, end) - begin
            growth = (imitation - current.giving_up) * span
            crowding = np.log(imitation * span * exprel(-np.abs(growth))) + np.maximum(-growth, 0)
            log_inverse = np.logaddexp(log_inverse - growth, crowding)
    shares: Floats = np.exp(-log_inverse)
    return shares


def describe_growth(result: ChoiceResult, scenario: LogisticScenario) -> tuple[str, str]:
    """The closed form's limit, beside what the run reached."""
    final, reached = last_segment(scenario, result.t[-1]).scenario, result.P[-1, 0, 1]
    now = f"{percent(reached)} have it at t = {result.t[-1]:.4g}"
    if not scenario.start or not (final.imitation or final.giving_up):
        return "Nothing moves", f"the habit neither spreads nor fades; {now}."
    if final.imitation <= final.giving_up:
        return "Dying out", f"the habit is given up at least as fast as it is copied; {now}."
    limit = 1 - final.giving_up / final.imitation
    return "Saturation", f"the habit levels off at {percent(limit)}; {now}."


def choice_notices(result: ChoiceResult) -> list[Notice]:
    """The run's cautions, and a notice if a choice is held by nobody from start to end."""
    texts, held = list(result.cautions), result.P.max(axis=(0, 1))
    if empty := [label for label, used in zip(result.x, held, strict=True) if not used]:
        texts.append(
            f"Nobody starts with {listed(empty[:5])}, so nobody can imitate it: it stays empty."
        )
    return list(map(Notice, texts))
