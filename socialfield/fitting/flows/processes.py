"""How far the data tell the full model's processes apart."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.fitting.flows.sample import Meetings

_LOOSEST = 0.25  # of a rate's margin, as a part of all rates of meetings together


class Processes(NamedTuple):
    """`shares` are those of the variance, joined where the data cannot tell the processes apart.

    If `separable`, the data tell spontaneous change from meetings. If `identified`, they also tell
    imitation from avoidance.
    """

    shares: dict[str, float]
    separable: bool
    identified: bool
    verdict: str


def processes_of(
    shares: dict[str, float], meetings: Meetings, margins: Floats, obstacle: str
) -> Processes:
    """`margins` are those of the rates, and an `obstacle` is a reason to trust none of them."""
    rates = np.hstack([meetings.imitation, meetings.avoidance])
    if obstacle or not (margins < _LOOSEST * rates.sum(axis=1, keepdims=True)).all():
        verdict = (
            "These data cannot tell how much is due to spontaneous change, imitation or avoidance, "
            "so this fit's rates and utilities are no finding. "
        ) + (obstacle or "Quite other rates fit about as well.")
        every = ("spontaneous", "imitation", "avoidance")
        return Processes(_joined(shares, every, "explained"), False, False, verdict)
    proviso = "if people have no motive for moving that the model lacks."
    # One rate alone has an exact twin: see `_simpler_equivalent` in models.py.
    if ((rates > 2 * margins + 1e-6 * rates.max()).sum(axis=1) < 2).any():
        verdict = (
            f"Imitation or avoidance acts, {proviso} These data cannot tell which: either alone "
            "gives the same moves."
        )
        either = _joined(shares, ("imitation", "avoidance"), "imitation or avoidance")
        return Processes(either, True, False, verdict)
    return Processes(shares, True, True, f"The data tell the processes apart, {proviso}")


def _joined(shares: dict[str, float], names: tuple[str, ...], name: str) -> dict[str, float]:
    joined: dict[str, float] = {}
    for key, share in shares.items():
        into = name if key in names else key
        joined[into] = joined.get(into, 0.0) + share
    return joined
