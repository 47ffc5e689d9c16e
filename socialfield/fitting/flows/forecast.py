"""Run a fitted model forward, as a setting of the engine for labelled choices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from socialfield.arrays import Floats, read_only
from socialfield.errors import DataError
from socialfield.fitting.flows.reduced import rate_and_lasting_nearness
from socialfield.fitting.flows.sample import Estimate
from socialfield.model.general import readiness
from socialfield.models.choices.equations import Setting
from socialfield.models.choices.simulate import setting_frames
from socialfield.scenario.wording import quoted, unknown

MOST_PERIODS = 1000
LARGEST_CHANGE = 3.0


class Forecast(NamedTuple):
    """`P` is [time, region]: shares, `t` periods after the start of the table's last period."""

    t: Floats
    P: Floats


@dataclass(frozen=True, eq=False)
class Society:
    """All that a forecast needs. Each array has the groups as its first axis."""

    regions: tuple[str, ...]
    group: int  # whose shares a forecast gives
    start: Floats
    utilities: Floats
    in_meetings: Floats
    nearness: Floats  # nu / D
    imitation: Floats  # [who, whom], relative to nu
    avoidance: Floats

    def changed(self, what_if: Mapping[str, float]) -> Self:
        """With these amounts added to the utilities of these regions, for everyone."""
        shift = np.zeros(len(self.regions))
        for name, amount in what_if.items():
            if name not in self.regions:
                raise DataError(unknown("region", name, self.regions))
            if not (isinstance(amount, int | float) and abs(amount) <= LARGEST_CHANGE):
                raise DataError(
                    f"The change to the utility of {quoted(name)} must be a number from "
                    f"{-LARGEST_CHANGE:g} to {LARGEST_CHANGE:g}, not {quoted(amount)}."
                )
            shift[self.regions.index(name)] = amount
        return replace(self, utilities=self.utilities + shift, in_meetings=self.in_meetings + shift)

    def forecast(self, periods: int) -> Forecast:
        """The shares after each of so many periods."""
        if not (isinstance(periods, int) and 1 <= periods <= MOST_PERIODS):
            raise DataError(
                f"A forecast must be for 1 to {MOST_PERIODS:,} periods, not {quoted(periods)}."
            )
        alone, meeting = (readiness(U, self.nearness) for U in (self.utilities, self.in_meetings))
        t = np.arange(periods + 1.0)
        P = setting_frames(Setting(alone, meeting, self.imitation, self.avoidance), self.start, t)
        return Forecast(read_only(t), read_only(P[:, self.group]))


def society_of(
    regions: tuple[str, ...], group: int, estimates: Sequence[Estimate], start: Floats
) -> Society:
    """One estimate for each group of `start`, each held at its values of the last period."""

    def last(parts: Sequence[Floats | None], size: int) -> Floats:
        return np.stack([np.zeros(size) if part is None else part[-1] for part in parts])

    own, nearness, in_meetings, imitation, avoidance = zip(*estimates, strict=True)
    utilities = (last(own, len(regions)), last(in_meetings, len(regions)))
    rates = (last(imitation, len(start)), last(avoidance, len(start)))
    known = np.stack([_last_nearness(each) for each in nearness])
    return Society(regions, group, start, *utilities, known, *rates)


def _last_nearness(nearness: Floats) -> Floats:
    """A pair that is unknown in the last period counts as it did before, or else as closed."""
    rate, lasting = rate_and_lasting_nearness(nearness)
    known: Floats = np.where(np.isnan(nearness[-1]), rate[-1] * lasting, nearness[-1])
    return np.nan_to_num(known)
