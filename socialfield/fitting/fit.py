"""From counts to a fitted model."""

from collections.abc import Collection

from socialfield.errors import DataError
from socialfield.fitting.counts import Counts
from socialfield.fitting.estimation.full import STARTS
from socialfield.fitting.estimation.losses import LOSSES
from socialfield.fitting.estimation.models import MODELS, Progress, estimate_by
from socialfield.fitting.estimation.sample import sample_of
from socialfield.fitting.result import Fit
from socialfield.scenario.wording import quoted, unknown

MOST_STARTS = 200


def fit(
    counts: Counts,
    *,
    model: str = "spontaneous",
    loss: str = "squares",
    group: str | None = None,
    starts: int = STARTS,
    progress: Progress | None = None,
) -> Fit:
    """Estimate utilities, distances and rates. Get `counts` from `socialfield.read_counts`.

    `model` is "spontaneous", "reduced" or "full", and `loss` the paper's "squares" or "poisson".
    Groups are pooled unless `group` names one. The full model takes the best of `starts` starts,
    and tells `progress` what share of them is done.
    """
    if not isinstance(counts, Counts):
        raise TypeError(
            f"fit needs Counts, not {type(counts).__name__}. Get them from socialfield.read_counts."
        )
    _check_known("model", model, MODELS)
    _check_known("loss", loss, LOSSES)
    if not (isinstance(starts, int) and 1 <= starts <= MOST_STARTS):
        raise DataError(f"starts must be from 1 to {MOST_STARTS}, not {quoted(starts)}.")
    if model == "full" and counts.population is None:
        raise DataError("The full model needs a population, or a diagonal of those who stayed.")
    if group is None:
        counts = counts.pooled()
        group = counts.groups[0]
    _check_known("group", group, counts.groups)
    index = counts.groups.index(group)
    sample = sample_of(counts, index)
    if not sample.moves.any():
        raise DataError("There is nothing to fit: no moves out of a region with a population.")
    estimate = estimate_by(model, loss, sample, starts, progress)
    return Fit(counts, model, loss, index, starts, sample, estimate)


def _check_known(key: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise DataError(unknown(key, name, known))
