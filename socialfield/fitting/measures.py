"""How well fitted numbers agree with observed ones, and how sentences write them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats

MOST_LISTED = 5


class Terms(NamedTuple):
    """A loss cell by cell, with its slope and its (Gauss-Newton) curvature."""

    value: Floats
    slope: Floats
    curvature: Floats


def poisson_of_cells(moves: Floats, mean: Floats) -> Terms:
    """The value is half the deviance, and the derivatives are by the logarithm of the mean."""
    ratio = np.divide(moves, mean, out=np.ones_like(mean), where=moves > 0)
    return Terms(moves * np.log(ratio) + mean - moves, mean - moves, mean)


def correlation(observed: Floats, fitted: Floats) -> float | None:
    """Pearson's, or None if either does not vary."""
    if not (_varies(observed) and _varies(fitted)):
        return None
    return float(np.corrcoef(observed, fitted)[0, 1])


def deviance(observed: Floats, fitted: Floats) -> float:
    """Poisson's."""
    return max(0.0, 2 * float(poisson_of_cells(observed, fitted).value.sum()))


def signed_root_deviances(observed: Floats, fitted: Floats) -> Floats:
    """Residuals that would be about standard normal if moves were independent."""
    sizes = np.sqrt(2 * np.maximum(poisson_of_cells(observed, fitted).value, 0))
    residuals: Floats = np.sign(observed - fitted) * sizes
    return residuals


def variance_shares(observed: Floats, parts: dict[str, Floats]) -> dict[str, float]:
    """What the fit explains, split by each part's covariance with the fit. All sum to 1."""
    if not _varies(observed):
        return {}
    fitted = np.sum(list(parts.values()), axis=0)
    unexplained = min(1.0, float(np.var(observed - fitted) / np.var(observed)))
    centred = fitted - fitted.mean()
    each = (1 - unexplained) / (centred @ centred) if _varies(fitted) else 0.0
    shares = {name: float(each * (centred @ part)) for name, part in parts.items()}
    return shares | {"unexplained": unexplained}


def percent(share: float) -> str:
    """For a sentence."""
    return f"{100 * share:,.{int(share < 1)}f} %"


def error_text(error: float) -> str:
    """Of predictions. Past 100 %, they are worse than predicting that nobody moves."""
    return "over 100 %" if error > 1 else percent(error)


def amount(value: float) -> str:
    """A count, or a number like one."""
    return f"{value:,.0f}" if value >= 100 or value.is_integer() else f"{value:.3g}"


def some_of(names: Sequence[str], word: str = "and", count: int | None = None) -> str:
    """The first few of `count` names, and how many more there are."""
    if (more := (count or len(names)) - MOST_LISTED) > 1:
        names = [*names[:MOST_LISTED], f"{'one of ' * (word == 'or')}{more:,} more"]
    *others, last = names
    return f"{', '.join(others)} {word} {last}" if others else last


def _varies(values: Floats) -> bool:
    return len(values) > 1 and bool(np.ptp(values) > 1e-12 * np.abs(values).max())
