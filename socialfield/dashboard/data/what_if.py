"""The forecast, with a change to one utility.

The server keeps nothing, so the browser holds the fitted society and sends it with each change.
"""

import base64
import math
from collections.abc import Sequence

import numpy as np
from pydantic import Field

from socialfield.arrays import Floats
from socialfield.dashboard.data.question import MOST_REGIONS, Posted
from socialfield.errors import DataError
from socialfield.figures.style import Json
from socialfield.fitting.figures.marks import figure_text
from socialfield.fitting.figures.plots import forecast_lines
from socialfield.fitting.flows.forecast import Society
from socialfield.fitting.measures import some_of

PERIODS = 20
_NOBODY = 1e-9  # below this share, a ratio shows only the error of the solver
_LONGEST_CAVEAT = 2_000
_MOST_SHARES = 2_000  # groups x regions
_LARGEST = {"utilities": 100.0, "in_meetings": 100.0}


class PackedSociety(Posted):
    """`arrays` are those of a `Society`, as little-endian doubles in Base64."""

    regions: list[str] = Field(min_length=2, max_length=MOST_REGIONS)
    groups: int = Field(ge=1)
    group: int = Field(ge=0)
    arrays: str
    noun: str = Field(default="region", max_length=20)
    caveat: str = Field(default="", max_length=_LONGEST_CAVEAT)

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
        return Society(
            tuple(self.regions), self.group, **arrays, noun=self.noun, caveat=self.caveat
        )


class WhatIf(Posted):
    """`change` is as it was typed."""

    region: str
    change: str
    society: PackedSociety

    def card(self) -> Json:
        """The forecast with this change."""
        return card(self.society.unpacked(), self.region, typed_change(self.change))


def typed_change(text: str) -> float:
    """With a decimal point or comma."""
    try:
        return float(text.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        raise DataError("The change of utility must be a number, such as 0.1.") from None


def first_card(society: Society) -> Json:
    """The forecast as fitted, and the `society` that the browser needs to ask for another."""
    groups, regions = society.start.shape
    arrays = [getattr(society, name).ravel() for name in _shapes(groups, regions)]
    packed = {"regions": list(society.regions), "groups": groups, "group": society.group}
    packed["arrays"] = base64.b64encode(np.concatenate(arrays).astype("<f8").tobytes()).decode()
    packed |= {"noun": society.noun, "caveat": society.caveat[:_LONGEST_CAVEAT]}
    return card(society, "", 0.0) | {"society": packed}


def card(society: Society, region: str, change: float) -> Json:
    """The forecast, with `change` added to the utility of `region`."""
    usual = changed = society.forecast(PERIODS)
    words = (
        "How each share of the people would change from the start of the last period, if its "
        "parameters held, with no births, deaths or outsiders."
    )
    if change:
        changed = society.changed({region: change}).forecast(PERIODS)
        words = f"With {change:+g} on its utility, " + _effects(
            society.regions, society.regions.index(region), usual.P, changed.P
        )
    if empty := [society.regions[k] for k in np.flatnonzero(usual.P[0] == 0)]:
        words += f" Nobody starts at {some_of(empty, 'or')}, so there is no line for that."
    figure = figure_text(forecast_lines(society.regions, usual, changed), society.regions)
    return {"figure": figure, "words": f"{words} {society.caveat}".rstrip()}


def _effects(regions: Sequence[str], k: int, usual: Floats, changed: Floats) -> str:
    """On region k, and on the other one that feels it most."""
    now, before = (f"{100 * P[-1, k]:.3g} %" for P in (changed, usual))
    dotted = "of the dotted line" if usual[0, k] else "that it would have had"
    against = "as it would without" if now == before else f"and not the {before} {dotted}"
    words = f"{regions[k]} ends with {now} of the people, {against}."
    ratios = changed[-1] / np.where(usual[-1] > _NOBODY, usual[-1], np.nan)
    effects = np.nan_to_num(ratios - 1) * (np.arange(len(ratios)) != k)
    other = int(np.abs(effects).argmax())
    if abs(effect := effects[other]) < 0.005:
        return words
    alike = [regions[j] for j in np.flatnonzero(np.isclose(effects, effect, rtol=1e-3)).tolist()]
    s, size = "s" * (len(alike) == 1), f"{100 * abs(effect):,.0f} %"
    most = f"Of the others, {some_of(alike)} feel{s} it most, and"
    who = most if len(regions) > 2 else regions[other]
    return f"{words} {who} end{s} {size} {'larger' if effect > 0 else 'smaller'} for it."


def _shapes(groups: int, regions: int) -> dict[str, tuple[int, ...]]:
    return {
        **dict.fromkeys(("start", "utilities", "in_meetings"), (groups, regions)),
        **dict.fromkeys(("imitation", "avoidance"), (groups, groups)),
        "kernel": (groups, regions, regions),
    }
