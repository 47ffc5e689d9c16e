"""The forecast, with a change to one utility.

The server keeps nothing, so the browser holds the fitted society and sends it with each change.
"""

import base64
import math

import numpy as np
from pydantic import Field

from socialfield.dashboard.data.question import MOST_REGIONS, Posted
from socialfield.errors import DataError
from socialfield.figures.style import Json
from socialfield.fitting.figures.marks import figure_text
from socialfield.fitting.figures.plots import forecast_lines
from socialfield.fitting.flows.forecast import Society

PERIODS = 20
_MOST_SHARES = 2_000  # groups x regions
_LARGEST = {"utilities": 100.0, "in_meetings": 100.0}


class PackedSociety(Posted):
    """`arrays` are those of a `Society`, as little-endian doubles in Base64."""

    regions: list[str] = Field(min_length=2, max_length=MOST_REGIONS)
    groups: int = Field(ge=1)
    group: int = Field(ge=0)
    arrays: str

    def unpacked(self) -> Society:
        """The society, if its numbers are such that a forecast can run."""
        shapes = _shapes(self.groups, len(self.regions))
        sizes = [math.prod(shape) for shape in shapes.values()]
        damaged = DataError("The fitted model did not arrive whole. Fit the files again.")
        try:
            numbers = np.frombuffer(base64.b64decode(self.arrays), "<f8")
        except ValueError:
            raise damaged from None
        if len(numbers) != sum(sizes) or self.group >= self.groups or sizes[0] > _MOST_SHARES:
            raise damaged
        parts = zip(shapes, np.split(numbers, np.cumsum(sizes)[:-1]), strict=True)
        arrays = {name: part.reshape(shapes[name]) for name, part in parts}
        for name, values in arrays.items():
            low, high = (-_LARGEST[name], _LARGEST[name]) if name in _LARGEST else (0, 1e30)
            if not ((low <= values) & (values <= high)).all():
                raise damaged
        if not np.allclose(arrays["start"].sum(axis=1), 1):
            raise damaged
        return Society(tuple(self.regions), self.group, **arrays)


class WhatIf(Posted):
    """`change` is as it was typed."""

    region: str
    change: str
    society: PackedSociety

    def card(self) -> Json:
        """The forecast with this change."""
        try:
            change = float(self.change.replace(",", ".").replace("\u2212", "-"))
        except ValueError:
            raise DataError("The change of utility must be a number, such as 0.1.") from None
        return _card(self.society.unpacked(), self.region, change)


def first_card(society: Society) -> Json:
    """The forecast as fitted, and the `society` that the browser needs to ask for another."""
    groups, regions = society.start.shape
    arrays = [getattr(society, name).ravel() for name in _shapes(groups, regions)]
    packed = {"regions": list(society.regions), "groups": groups, "group": society.group}
    packed["arrays"] = base64.b64encode(np.concatenate(arrays).astype("<f8").tobytes()).decode()
    return _card(society, "", 0.0) | {"society": packed}


def _card(society: Society, region: str, change: float) -> Json:
    usual = changed = society.forecast(PERIODS)
    words = (
        "How each share of all people would change from the start of the last period, if its "
        "parameters held, with no births, deaths or outsiders."
    )
    if change:
        changed = society.changed({region: change}).forecast(PERIODS)
        k = society.regions.index(region)
        words = (
            f"With {change:+g} on its utility, {region} ends with {100 * changed.P[-1, k]:.3g} % "
            f"of all people, and not the {100 * usual.P[-1, k]:.3g} % of the dotted line."
        )
        ratios = changed.P[-1] / np.where(usual.P[-1] > 0, usual.P[-1], np.nan)
        effects = np.nan_to_num(ratios - 1) * (np.arange(len(ratios)) != k)
        other = int(np.abs(effects).argmax())
        if abs(effect := effects[other]) >= 0.005:
            words += (
                f" Of the others, {society.regions[other]} feels it most, and ends "
                f"{100 * abs(effect):.0f} % {'larger' if effect > 0 else 'smaller'} for it."
            )
    figure = forecast_lines(society.regions, usual, changed)
    return {"figure": figure_text(figure, society.regions), "words": words}


def _shapes(groups: int, regions: int) -> dict[str, tuple[int, ...]]:
    return {
        **dict.fromkeys(("start", "utilities", "in_meetings"), (groups, regions)),
        **dict.fromkeys(("imitation", "avoidance"), (groups, groups)),
        "kernel": (groups, regions, regions),
    }
