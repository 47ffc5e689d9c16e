"""Say what happens in several dimensions."""

from itertools import combinations

import numpy as np

from socialfield.models.interface import Notice
from socialfield.models.plane.result import PlaneResult
from socialfield.wording import listed, percent

_STILL_MOVING = 0.02  # the share that changes place in the last fifth of a run
_TOGETHER, _APART = 0.7, 0.2  # overlaps
_FLAT = 1.5  # the ratio of the highest density to the lowest
_VALLEY = 0.75  # of the lower peak
_ROUNDING = 1e-9
_NOBODY = 1e-12


def overlaps(result: PlaneResult) -> list[float]:
    """The share that each pair of groups has in common at the end."""
    return [float(np.minimum(p, other).sum()) for p, other in combinations(result.P[-1], 2)]


def describe_plane(result: PlaneResult) -> tuple[str, str]:
    """Where each group peaks at the end, and how much the groups have in common."""
    peaks = listed(
        f"at ({', '.join(f'{x:.2f}' for x in result.x[p.argmax()])}) for {name}"
        if p.max() > 1.01 * p.min()
        else f"missing for {name}"
        for name, p in zip(result.scenario.names, result.P[-1], strict=True)
    )
    moving = _is_moving(result)
    if (result.P[-1].max(axis=1) < _FLAT * result.P[-1].min(axis=1)).all():
        return (
            "Spread out",
            f"at t = {result.t[-1]:.4g} no opinion is much more common than another.",
        )
    if not (shared := overlaps(result)):
        return "Still moving" if moving else "Nearly at rest", f"the peak is {peaks}."
    low, high = min(shared), max(shared)
    title = "Common ground" if low > _TOGETHER else "Apart" if high < _APART else "Partly mixed"
    if title == "Partly mixed" and len(shared) == 1 and _has_two_camps(result):
        title = "Two camps"
    extent = " to ".join(dict.fromkeys([percent(low), percent(high)]))
    return f"{title}{' so far' * bool(moving)}", f"the peak is {peaks}; overlap {extent}."


def _has_two_camps(result: PlaneResult) -> bool:
    """Whether a clear valley lies between the peaks of two groups."""
    P, points = result.P[-1], result.scenario.points
    everyone = P.sum(axis=0).reshape([points] * result.scenario.dimensions)
    first, second = np.transpose(np.unravel_index(P.argmax(axis=1), everyone.shape))
    heights = everyone[tuple(np.linspace(first, second, points).round().astype(int).T)]
    return bool(heights.min() < _VALLEY * min(heights[0], heights[-1]))


def _is_moving(result: PlaneResult) -> bool:
    """Whether the end of the run still moves many people, or has hardly slowed down."""
    late = int(0.8 * (len(result.t) - 1))
    in_all, lately = np.abs(result.P[-1] - result.P[[0, late]]).sum(axis=2).max(axis=1) / 2
    return bool(lately > min(_STILL_MOVING, 0.25 * (1 - result.t[late] / result.t[-1]) * in_all))


def plane_notices(result: PlaneResult) -> list[Notice]:
    """Whether the force has a field, and whether a start leaves places empty."""
    shares = result.remainder_share[-1]
    if shares.max() < _ROUNDING:
        text = (
            "At the end the integrability condition holds: all the force is the slope of a field."
        )
    else:
        parts = zip(result.scenario.names, shares.tolist(), strict=True)
        text = (
            "The integrability condition fails, so the field is a best fit. In the end it "
            f"misses {listed(f'{percent(share)} of the force on {name}' for name, share in parts)}."
        )
    notices = [*map(Notice, result.cautions), Notice(text)]
    only_imitation = not any(g.spontaneous or g.avoidance for g in result.scenario.groups)
    if only_imitation and result.P.max(axis=(0, 1)).min() < _NOBODY:
        notices.append(Notice("Imitation alone cannot fill the places where nobody starts."))
    return notices
