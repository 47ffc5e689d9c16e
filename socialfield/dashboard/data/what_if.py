"""The forecast, with a change to one utility.

The server keeps nothing, so the browser holds the fitted society and sends it with each change.
"""

import base64
import json
import math

import numpy as np
from pydantic import Field

from socialfield.dashboard.data.limits import MOST_REGIONS
from socialfield.dashboard.data.question import Head, content_of, head_of
from socialfield.errors import DataError
from socialfield.figures.style import Json
from socialfield.fitting.figures.outlook import forecast_lines
from socialfield.fitting.flows.forecast import Society

PERIODS = 20
_MOST_SHARES = 2_000  # groups x regions
_LARGEST = {"utilities": 100.0, "in_meetings": 100.0}


class WhatIf(Head):
    """The arrays of the society follow, as little-endian doubles."""

    regions: tuple[str, ...] = Field(min_length=2, max_length=MOST_REGIONS)
    groups: int = Field(ge=1)
    group: int = Field(ge=0)
    region: str
    change: float


def first_card(society: Society) -> Json:
    """The forecast as fitted, and all that the browser needs to ask for another."""
    groups, regions = society.start.shape
    arrays = [getattr(society, name).ravel() for name in _shapes(groups, regions)]
    head = {"regions": society.regions, "groups": groups, "group": society.group}
    content = base64.b64encode(np.concatenate(arrays).astype("<f8").tobytes()).decode()
    return _card(society, "", 0.0) | {"society": {"head": head, "content": content}}


def changed_card(body: bytes) -> bytes:
    """The card for the body of a request."""
    asked = head_of(body, WhatIf)
    card = _card(_society(asked, content_of(body)), asked.region, asked.change)
    return json.dumps(card, allow_nan=False).encode()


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
    return {"figure": forecast_lines(society.regions, usual, changed), "words": words}


def _shapes(groups: int, regions: int) -> dict[str, tuple[int, ...]]:
    return {
        **dict.fromkeys(("start", "utilities", "in_meetings"), (groups, regions)),
        **dict.fromkeys(("imitation", "avoidance"), (groups, groups)),
        "nearness": (groups, regions, regions),
    }


def _society(asked: WhatIf, content: bytes) -> Society:
    shapes = _shapes(asked.groups, len(asked.regions))
    sizes = [math.prod(shape) for shape in shapes.values()]
    damaged = DataError("The fitted model did not arrive whole. Fit the files again.")
    if len(content) != 8 * sum(sizes) or asked.group >= asked.groups or sizes[0] > _MOST_SHARES:
        raise damaged
    parts = np.split(np.frombuffer(content, "<f8"), np.cumsum(sizes)[:-1])
    arrays = {name: part.reshape(shapes[name]) for name, part in zip(shapes, parts, strict=True)}
    for name, values in arrays.items():
        low, high = (-_LARGEST[name], _LARGEST[name]) if name in _LARGEST else (0, 1e30)
        if not ((low <= values) & (values <= high)).all():
            raise damaged
    if not np.allclose(arrays["start"].sum(axis=1), 1):
        raise damaged
    return Society(asked.regions, asked.group, **arrays)
