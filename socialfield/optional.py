"""Libraries that only notebooks need. Each is imported when it is first asked for."""

from importlib import import_module
from typing import Any


def imported(library: str, user: str) -> Any:
    """The module, or an `ImportError` that says how `user`, such as "to_xarray", can get it."""
    try:
        return import_module(library)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"{user} needs {library}. Install it with: python -m pip install {library}",
            name=error.name,
        ) from None


def labels(names: Any, codes: Any) -> Any:
    """A column of pandas that holds `names[codes]`, and keeps the order of the names."""
    return imported("pandas", "to_dataframe").Categorical.from_codes(codes, list(names))
