"""Say what happens on labelled choices."""

import numpy as np

from socialfield.analysis.notices import Notice
from socialfield.analysis.summary import listed, percent
from socialfield.scenario.choices import LogisticScenario
from socialfield.scenario.timeline import last_stage
from socialfield.solvers.choices import ChoiceResult

_STILL_MOVING = 0.01  # the share that changes in the last fifth of a run


def is_moving(result: ChoiceResult) -> bool:
    """Whether the shares still change at the end."""
    late = result.P[int(0.8 * (len(result.t) - 1)) :]
    return bool(np.ptp(late, axis=0).max() > _STILL_MOVING)


def describe_choices(result: ChoiceResult) -> tuple[str, str]:
    """Each group's most common choice at the end."""
    names = result.scenario.names
    favourites = listed(
        f"{result.x[p.argmax()]} ({percent(p.max())}){f' among {name}' * (len(names) > 1)}"
        for name, p in zip(names, result.P[-1], strict=True)
    )
    if is_moving(result):
        return "Still moving", f"at t = {result.t[-1]:.4g} the lead is with {favourites}."
    return "At rest", f"the lead is with {favourites}."


def describe_growth(result: ChoiceResult, scenario: LogisticScenario) -> tuple[str, str]:
    """The closed form's limit, beside what the run reached."""
    final, reached = last_stage(scenario, result.t[-1]).scenario, result.P[-1, 0, 1]
    now = f"{percent(reached)} have it at t = {result.t[-1]:.4g}"
    if not scenario.start or not (final.imitation or final.giving_up):
        return "Nothing moves", f"the habit neither spreads nor fades; {now}."
    if final.imitation <= final.giving_up:
        return "Dying out", f"the habit is given up at least as fast as it is copied; {now}."
    limit = 1 - final.giving_up / final.imitation
    return "Saturation", f"the habit levels off at {percent(limit)}; {now}."


def empty_choices(result: ChoiceResult) -> list[Notice]:
    """A notice if a choice is held by nobody, from start to end."""
    held = result.P.max(axis=(0, 1))
    if not (empty := [label for label, used in zip(result.x, held, strict=True) if not used]):
        return []
    text = f"Nobody starts with {listed(empty[:5])}, so nobody can imitate it: it stays empty."
    return [Notice(text)]
