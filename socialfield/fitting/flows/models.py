"""The three models by name."""

from collections.abc import Callable

from socialfield.fitting.flows.full import STARTS, fit_full
from socialfield.fitting.flows.losses import LOSSES
from socialfield.fitting.flows.reduced import fit_reduced
from socialfield.fitting.flows.sample import Estimate, Sample
from socialfield.fitting.flows.spontaneous import fit_spontaneous

MODELS = ("spontaneous", "reduced", "full")
Progress = Callable[[float], None]
"""Hears what share of some work is done. It may raise, to end that work."""


def estimate_by(
    model: str, loss: str, sample: Sample, starts: int = STARTS, progress: Progress | None = None
) -> Estimate:
    """Only the full model has starts, and takes long enough to report progress."""
    if model == "full":
        return fit_full(sample, LOSSES[loss], starts, progress)
    return (fit_reduced if model == "reduced" else fit_spontaneous)(sample, LOSSES[loss])


def free_parameters(model: str, sample: Sample) -> int:
    """How many numbers the model adjusts, once its normalisation has fixed the rest."""
    periods, groups, regions = map(int, sample.shares.shape)
    pairs = sample.seen | sample.seen.mT
    utilities = periods * (regions - 1)
    if model == "reduced":
        return utilities + periods - 1 + int(pairs.any(axis=0).sum()) // 2
    meetings = utilities + 2 * periods * groups if model == "full" else 0
    return utilities + meetings + int(pairs.sum()) // 2
