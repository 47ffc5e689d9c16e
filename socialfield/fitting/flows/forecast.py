"""Run a fitted model forward."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from socialfield.arrays import Floats, as_probabilities, read_only
from socialfield.errors import DataError
from socialfield.fitting.flows.models import rate_and_mean_kernel
from socialfield.fitting.flows.sample import Estimate, Meetings
from socialfield.solvers.problem import solve
from socialfield.theory.rates import Rates, readiness
from socialfield.wording import quoted, unknown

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
    kernel: Floats  # nu / D
    imitation: Floats  # [who, whom], relative to nu
    avoidance: Floats
    noun: str = "region"
    caveat: str = ""  # what the data leave open about a forecast

    def changed(self, what_if: Mapping[str, float]) -> Self:
        """With these amounts added to the utilities of these regions, for everyone."""
        shift = np.zeros(len(self.regions))
        for name, amount in what_if.items():
            if name not in self.regions:
                raise DataError(unknown(self.noun, name, self.regions))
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
        alone, meeting = (readiness(U, self.kernel) for U in (self.utilities, self.in_meetings))
        P = shares_by_period(
            Rates(alone, meeting, self.imitation, self.avoidance), self.start, periods
        )
        return Forecast(read_only(np.arange(periods + 1.0)), read_only(P[:, self.group]))


def shares_by_period(rates: Rates, start: Floats, periods: int) -> Floats:
    """P as [period, group, region], from the start on."""
    from socialfield.solvers.master_equation import master_problem  # a plain fit needs no SciPy

    problem = master_problem(start, [(0.0, rates)])
    return as_probabilities(solve(problem, np.arange(periods + 1.0)).frames)


def society_of(
    regions: tuple[str, ...], group: int, estimates: Sequence[Estimate], start: Floats
) -> Society:
    """One estimate for each group of `start`, each held at its values of the last period."""
    never = Meetings(np.zeros((1, len(regions))), *np.zeros((2, 1, len(start))))
    last = [[part[-1] for part in (U, *(meetings or never))] for U, _, meetings in estimates]
    U, W, imitation, avoidance = map(np.stack, zip(*last, strict=True))
    kernels = np.stack([_last_kernel(each.kernel) for each in estimates])
    return Society(regions, group, start, U, W, kernels, imitation, avoidance)


def _last_kernel(kernel: Floats) -> Floats:
    """A pair without counts in the last period takes its mean, or else has no moves."""
    rate, mean_kernel = rate_and_mean_kernel(kernel)
    known: Floats = np.where(np.isnan(kernel[-1]), rate[-1] * mean_kernel, kernel[-1])
    return np.nan_to_num(known)
