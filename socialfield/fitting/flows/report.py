"""A fit in sentences, and as plain data for a JSON file. What is infinite or unknown is None."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from socialfield.fitting.flows.fit import Fit
from socialfield.fitting.flows.uncertainty import LEVEL

REPORT_VERSION = 1


def report(fit: Fit, **extras: object) -> dict[str, Any]:
    """The keys are described in docs/fitting.md. `extras` are further parts, such as a forecast."""
    periods: list[Any] = list(fit.periods)
    if all(name.isdecimal() and str(int(name[:9])) == name for name in periods):
        periods = [int(name) for name in periods]
    whole = {
        "version": REPORT_VERSION,
        "model": fit.model,
        "loss": fit.loss,
        "group": fit.group,
        "noun": fit.noun,
        "regions": fit.regions,
        "periods": periods,
        "moves": int(fit.moves) if fit.moves.is_integer() else fit.moves,
        "people": fit.counts.people,
        "ranking": fit.ranking,
        "correlation": fit.correlation,
        "deviance": fit.deviance,
        "parameters": fit.parameters,
        "variance_shares": fit.variance_shares,
        "notes": fit.notes,
        "reading": fit.counts.notes,
        "rate": fit.rate,
        "utilities": fit.utilities,
        "intervals": {
            "level": LEVEL,
            "low": fit.utilities - fit.margins,
            "high": fit.utilities + fit.margins,
            "open_ends": fit.open_ends,
            "dispersion": fit.dispersion,
        },
        "distances": fit.distances,
        "map": fit.map,
    }
    if fit.interactions:
        whole["interactions"] = {"groups": fit.counts.groups, **fit.interactions}
        whole["processes"] = fit.processes
    data: dict[str, Any] = plain_data(whole | extras)
    return data


def outlook(fit: Fit, periods: int, changes: Mapping[str, float]) -> dict[str, object]:
    """The parts `forecast`, and `what_if` if there are changes."""
    caveat = {"caveat": fit.society.caveat}
    parts: dict[str, object] = {"forecast": fit.forecast(periods)._asdict() | caveat}
    if changes:
        parts["what_if"] = {"changes": changes} | fit.forecast(periods, changes)._asdict() | caveat
    return parts


def summary(fit: Fit, group: str | None) -> Iterator[str]:
    """The lines that the command prints."""
    periods = f"{len(fit.periods)} period{'s' * (len(fit.periods) > 1)}"
    moves = f"{fit.moves:,.10g} move{'s' * (fit.moves != 1)}{f' of {group}' if group else ''}"
    regions = f"{len(fit.regions)} {fit.noun}s"
    yield f"Fitted the {fit.model} model to {moves} among {regions} in {periods}."
    correlation = "undefined" if fit.correlation is None else f"{fit.correlation:.4f}"
    yield (
        f"Correlation of rates {correlation}, deviance {fit.deviance:,.1f}, "
        f"{fit.parameters:,} parameters."
    )
    if shares := [f"{name} {100 * share:z.1f} %" for name, share in fit.processes.shares.items()]:
        yield f"Shares of the variance: {', '.join(shares)}."
    yield fit.ranking.verdict
    yield from fit.notes
    if fit.needs_poisson:
        yield "To use the Poisson loss, add: --loss poisson"


def plain_data(value: object) -> Any:
    """Named tuples become dictionaries, and arrays lists."""
    if isinstance(value, np.ndarray | float):
        return np.where(np.isfinite(value), value, np.array(None)).tolist()
    if hasattr(value, "_asdict"):
        return plain_data(value._asdict())
    if isinstance(value, Mapping):
        return {key: plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    return value
