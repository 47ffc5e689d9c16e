"""Who is with each broadcaster. A broadcaster is not people: it makes no camp and no compromise."""

import math
from collections.abc import Iterator

import numpy as np

from socialfield.arrays import Floats
from socialfield.models.line.equations import meeting_rates
from socialfield.models.line.outcome.measures import BROAD, NEAR, Peak, find_peaks
from socialfield.models.line.scenario import LineScenario
from socialfield.theory.spaces import positions
from socialfield.wording import listed, percent

NO_AUDIENCE = "No audience", "there are only broadcasters, and nobody to hear them."

_MOST = 0.5


def reach_of(peak: Peak) -> float:
    """Within this distance of a leader's peak, people count as with that leader."""
    return max(NEAR, 2 * peak.width)


def audiences(scenario: LineScenario, frames: Floats, told: tuple[int, int] | None = None) -> str:
    """A sentence on each broadcaster, each after a space, for frames that end with `scenario`.

    `told` is a group and a broadcaster, if that group's share has been given already.
    """
    return "".join(
        f" {sentence[0].upper()}{sentence[1:]}."
        for b in scenario.broadcasters
        if (sentence := "; ".join(_clauses(scenario, frames, b, told)))
    )


def _clauses(
    scenario: LineScenario, frames: Floats, b: int, told: tuple[int, int] | None
) -> Iterator[str]:
    names, (imitation, avoidance) = scenario.names, meeting_rates(scenario)
    at = scenario.place_in_words
    if not (heeding := np.flatnonzero(imitation[:, b] + avoidance[:, b]).tolist()):
        yield f"nobody heeds {names[b]}"
    elif stand := _stand(frames[-1, b]):
        shares = shares_near(frames[-1], stand)
        if parts := [f"{percent(shares[a])} of {names[a]}" for a in heeding if (a, b) != told]:
            yield f"{listed(parts)} are near {names[b]} at {at(stand.position)}"
        left = [a for a in heeding if imitation[a, b] and shares[a] < _MOST]
        if lost := _where_lost(frames, b, left, stand):
            yield f"{names[b]} last had most of {names[lost[0]]} with it at {at(lost[1])}"


def _stand(p: Floats) -> Peak | None:
    """A broadcaster's position, unless it has several or is spread widely."""
    peaks = find_peaks(p)
    return peaks[0] if len(peaks) == 1 and peaks[0].width <= BROAD else None


def shares_near(P: Floats, stand: Peak) -> Floats:
    """The share of each group that is with a broadcaster."""
    is_near = abs(positions(P.shape[1]) - stand.position) <= reach_of(stand) + 1e-9
    return np.clip(P @ is_near, 0.0, 1.0)


def share_following(scenario: LineScenario, P: Floats) -> float:
    """The largest share of a group with a broadcaster that it imitates. NaN if none has a place."""
    imitates = meeting_rates(scenario)[0] > 0
    shares = [
        float(shares_near(P, stand)[imitates[:, b]].max(initial=0))
        for b in scenario.broadcasters
        if (stand := _stand(P[b]))
    ]
    return max(shares, default=math.nan)


def _where_lost(frames: Floats, b: int, groups: list[int], now: Peak) -> tuple[int, float] | None:
    """The last of these groups that a broadcaster has moved away from, and where it then stood."""
    x, own = positions(frames.shape[2]), frames[:, b]
    is_near = abs(x - (own @ x)[:, None]) <= reach_of(now) + 1e-9
    has_most = np.vecdot(frames[:, groups], is_near[:, None]) >= _MOST
    if not has_most.any():
        return None
    frame, k = np.argwhere(has_most)[-1]
    then = _stand(own[frame])
    is_left = then and abs(then.position - now.position) > reach_of(now)
    return (groups[k], then.position) if then and is_left else None
