"""Judge the models on cells that they have not seen: does imitation add anything?"""

from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.errors import DataError
from socialfield.fitting.descent import Progress
from socialfield.fitting.flows.models import MODELS, estimate_by, free_parameters
from socialfield.fitting.flows.sample import Sample, expected_moves
from socialfield.fitting.measures import correlation, percent

FOLDS = 5
_CLEAR = 2.0  # standard errors
_OVERFITTED = 2.0  # times the error of the spontaneous model


class Score(NamedTuple):
    """`error` is the sum of the absolute errors of the held-out flows, over the sum of the flows.

    `excess` says, in standard errors, how much worse than the spontaneous model it does on a pair.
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
    sample: Sample, loss: str, why_not_full: str, starts: int, progress: Progress | None
) -> Comparison:
    """Each pair is hidden once in each period, one way: the other way gives its distance."""
    folds = _folds(sample)
    held = np.any(folds, axis=0)
    if len(sample.people[0]) < 4 or not sample.moves[held].any():
        raise DataError("Comparing models needs at least four regions, with moves both ways.")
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
            float(misses[model].sum() / sample.moves[held].sum()),
            correlation((sample.moves / heads)[held], (guesses[model] / heads)[held]),
            _excess(misses[model], misses["spontaneous"]),
        )
        for model in models
    )
    return Comparison(scores, int(held.sum()), *_verdict(scores, why_not_full))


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


def _verdict(scores: tuple[Score, ...], why_not_full: str) -> tuple[bool | None, str]:
    if why_not_full:
        return None, f"These data cannot tell whether imitation adds anything. {why_not_full}"
    plain, full = scores[0], scores[-1]
    if plain.error < 1e-6:
        return False, "Imitation adds nothing: spontaneous changes predict every held-out cell."
    figures = (
        f"the full model misses held-out flows by {percent(full.error)}, and the spontaneous "
        f"model by {percent(plain.error)}"
    )
    if full.error >= plain.error:
        verdict = f"Imitation and avoidance add nothing that these data show: {figures}."
        if full.error > _OVERFITTED * plain.error:
            verdict += " The full model has so many unknowns that it follows the noise."
        return False, verdict
    if full.excess > -_CLEAR:
        return False, f"Imitation and avoidance add nothing beyond chance: {figures}."
    return True, (
        f"Imitation and avoidance add something: {figures}. "
        "Another second motive for moving could give such a gain too."
    )
