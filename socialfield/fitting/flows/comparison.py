"""Judge the models on what they have not seen: held-out cells, and the next period."""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.errors import DataError
from socialfield.fitting.descent import Progress
from socialfield.fitting.flows.caveats import POOLED
from socialfield.fitting.flows.forecast import shares_by_period
from socialfield.fitting.flows.models import MODELS, estimate_by, free_parameters
from socialfield.fitting.flows.sample import Estimate, Sample, expected_moves, rates_by_process
from socialfield.fitting.measures import correlation, error_text
from socialfield.theory.rates import Rates

MOST_TRIALS = 25  # the latest periods
FOLDS = 5
_CLEAR = 2.0  # standard errors
_WORST_ERROR = 10.0  # beyond it, the bounds of the search decide the size, and not the data
_TIE = 1e-6


class Score(NamedTuple):
    """`error` is the sum of the absolute errors of the held-out flows, over the sum of the flows.

    It is cut off at 10. `excess` says, in standard errors, how much worse than the spontaneous
    model it does on a pair.
    """

    model: str
    parameters: int
    error: float
    correlation: float | None
    excess: float


class Comparison(NamedTuple):
    """The scores on `cells` held-out cells, and what they say."""

    scores: tuple[Score, ...]
    cells: int
    imitation_helps: bool | None  # None: these data cannot tell
    verdict: str


def compare_models(
    sample: Sample,
    loss: str,
    why_not_full: str,
    pooled: bool,
    starts: int,
    progress: Progress | None,
) -> Comparison:
    """Each pair is hidden once in each period, one way: the other way gives its distance."""
    folds = _folds(sample)
    held = np.any(folds, axis=0)
    if not sample.moves[held].any():
        raise DataError("Comparing models needs more pairs with moves, and counts both ways.")
    periods = len(sample.people)
    skipped = {"reduced": periods == 1, "full": bool(why_not_full)}
    models = [model for model in MODELS if not skipped.get(model)]
    guesses = {model: np.zeros_like(sample.moves) for model in models}
    for number, hidden in enumerate(folds):

        def report(share: float, number: int = number) -> None:
            if progress:
                progress((number + share) / FOLDS)

        for model in models:
            estimate = estimate_by(model, loss, sample.without(hidden), starts, report)
            guesses[model][hidden] = expected_moves(estimate, sample)[hidden]
        report(1)
    misses = {model: np.abs(sample.moves - guesses[model]) * held for model in models}
    heads = sample.people[..., None]
    scores = tuple(
        Score(
            model,
            free_parameters(model, sample),
            min(float(misses[model].sum() / sample.moves[held].sum()), _WORST_ERROR),
            correlation((sample.moves / heads)[held], (guesses[model] / heads)[held]),
            _excess(misses[model], misses["spontaneous"]),
        )
        for model in models
    )
    return Comparison(scores, int(held.sum()), *_verdict(scores, why_not_full, pooled))


def _folds(sample: Sample) -> list[Booleans]:
    """Every region loses a fifth of its pairs in each fold, so that none is cut off."""
    periods, regions = sample.people.shape
    rng = np.random.default_rng(0)
    places = np.stack([rng.permutation(regions) for _ in range(periods)])
    fold = (places[:, None] + places[:, :, None]) % FOLDS
    lots = rng.random(sample.moves.shape)
    one_way = (lots > lots.mT) & sample.seen & sample.seen.mT
    return [one_way & (fold == number) for number in range(FOLDS)]


def _excess(misses: Floats, plain: Floats) -> float:
    """A z score. Errors recur in all periods, so a pair is one observation, scaled to within 1."""
    pairs = np.triu_indices(misses.shape[1], 1)
    ours, theirs = ((each + each.mT).sum(axis=0)[pairs] for each in (misses, plain))
    erring = ours + theirs > 0
    worse = (ours - theirs)[erring] / (ours + theirs)[erring]
    size = np.linalg.norm(worse)
    return float(worse.sum() / size) if size > 0 else 0.0


def _verdict(scores: tuple[Score, ...], why_not_full: str, pooled: bool) -> tuple[bool | None, str]:
    """Never False: imitation alone gives just the flows of some spontaneous model."""
    unknown = "These data cannot tell whether people imitate or avoid each other."
    if why_not_full:
        return None, f"{unknown} {why_not_full}"
    plain, full = scores[0], scores[-1]
    alike = "but imitation alone can give the same flows as spontaneous changes."
    if plain.error < 1e-6:
        return None, f"{unknown} The spontaneous model predicts every held-out cell, {alike}"
    figures = (
        f"misses held-out flows by {error_text(full.error)}, and the spontaneous model by "
        f"{error_text(plain.error)}"
    )
    if full.error >= min(plain.error, 1):
        return None, f"{unknown} The full model {figures}. That shows no gain from them, {alike}"
    if full.excess > -_CLEAR:
        return None, f"{unknown} The full model {figures}, a gain that may be chance."
    if pooled:
        return None, f"{unknown} The full model {figures}. {POOLED}"
    return True, (
        f"Imitation and avoidance add something: the full model {figures}. "
        "Another second motive for moving could give such a gain too."
    )


class Misses(NamedTuple):
    """By period. `moves`: the absolute errors of all flows, over the sum of the flows.

    `shares`: the part of the population that a run of one period puts into the wrong region.
    """

    moves: Floats
    shares: Floats


class BackTest(NamedTuple):
    """How the fitted model, and last period's rates as they were, did in each of `periods`."""

    periods: tuple[str, ...]
    model: Misses
    same_rates: Misses
    verdict: str


def back_test(
    periods: tuple[str, ...], sample: Sample, estimate: Estimate, model: str, loss: str
) -> BackTest:
    """The truth is the start of a period plus its net moves, so births and deaths do not count."""
    observed = sample.moves / sample.people[..., None]
    trials = [t for t in range(1, len(periods)) if (sample.moves[t] * sample.seen[t - 1]).any()]
    if not (trials := trials[-MOST_TRIALS:]):
        raise DataError("A back-test needs at least two periods in a row with counts of a pair.")
    fitted, naive = [], []
    for t in trials:
        known = estimate
        if model == "reduced":  # its distances are a mean over all periods, the later ones too
            known = estimate_by(model, loss, sample.before(t))
        last = known.at(t - 1)
        rates = np.nan_to_num(np.sum(rates_by_process(last, sample.shares[t : t + 1]), axis=0)[0])
        fitted.append(_misses(rates, sample, t))
        naive.append(_misses(observed[t - 1], sample, t))
    ours, theirs = (Misses(*np.array(rows).T) for rows in (fitted, naive))
    return BackTest(
        tuple(periods[t] for t in trials), ours, theirs, _back_test_verdict(ours, theirs)
    )


def _misses(rates: Floats, sample: Sample, t: int) -> tuple[float, float]:
    both, people = sample.seen[t] & sample.seen[t - 1], sample.people[t]
    moves, rates, never = sample.moves[t] * both, rates * both, np.zeros((1, 1))
    held = Rates(rates.T[None], np.zeros((1, *rates.shape)), never, never)
    end = shares_by_period(held, people[None] / people.sum(), 1)[-1, 0]
    truth = (people + moves.sum(axis=0) - moves.sum(axis=1)) / people.sum()
    missed = np.abs(rates * people[:, None] - moves).sum()
    return missed / moves.sum(), np.abs(end - truth).sum() / 2


def _back_test_verdict(ours: Misses, theirs: Misses) -> str:
    gains = theirs.moves - ours.moves
    wins, ties, trials = (gains >= _TIE).sum(), (np.abs(gains) < _TIE).sum(), len(gains)
    return (
        f"One period ahead, the model's flows are off by {error_text(ours.moves.mean())} and last "
        f"period's rates by {error_text(theirs.moves.mean())}. The model does better in {wins} of "
        f"{trials} period{'s' * (trials > 1)}{f', and just as well in {ties}' * bool(ties)}."
    )
