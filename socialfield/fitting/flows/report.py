"""A fit as plain data, for a JSON file. What is infinite or unknown is None."""

from collections.abc import Mapping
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
        "regions": fit.regions,
        "periods": periods,
        "moves": int(fit.moves) if fit.moves.is_integer() else fit.moves,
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
            "dispersion": fit.dispersion,
        },
        "distances": fit.distances,
        "map": fit.map,
    }
    if fit.interactions:
        whole["interactions"] = {"groups": fit.counts.groups, **fit.interactions}
    data: dict[str, Any] = plain_data(whole | extras)
    return data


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
