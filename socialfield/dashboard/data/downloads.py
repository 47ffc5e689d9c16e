"""The results as files: the JSON of `socialfield fit`, and a tidy table."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.dashboard.data.question import Question
from socialfield.errors import DataError
from socialfield.figures.style import Json
from socialfield.fitting.examples import EXAMPLES
from socialfield.fitting.flows.fit import Fit
from socialfield.fitting.flows.psychical_map import psychical_map
from socialfield.fitting.flows.report import REPORT_VERSION, plain_data, report
from socialfield.formats.result_files import text_cell

TABLE_VERSION = 1


class Row(NamedTuple):
    """A line of the table. `low` and `high` are the ends of a 95 % interval."""

    quantity: str
    period: str
    region: str
    other_region: str
    value: float
    low: float = math.nan
    high: float = math.nan


def of_fit(fit: Fit, question: Question) -> Json:
    """The file that the question wants, as `dcc.Download` takes it."""
    extras = {}
    if question.ordered:
        with suppress(DataError):  # the page has said why there is none
            extras["field"] = fit.field()
    if question.want == "json":
        return _file(question, json.dumps(report(fit, **extras), allow_nan=False))
    rows = [*_fit_rows(fit), *_distance_rows(fit.regions, fit.distances)]
    if field := extras.get("field"):
        for name, values in (("force", field.K), ("diffusion", field.Q), ("field", field.V)):
            rows += _by_period(name, fit.periods, field.choices, values)
    return _file(question, _table(rows, question))


def of_distances(regions: Sequence[str], distances: Floats, question: Question) -> Json:
    """The same for a table of distances alone."""
    if question.want == "csv":
        return _file(question, _table(_distance_rows(regions, distances), question))
    whole = {
        "version": REPORT_VERSION,
        "reading": [_credit(question)],
        "regions": regions,
        "distances": distances,
        "map": psychical_map(distances),
    }
    return _file(question, json.dumps(plain_data(whole)))


def file_stem(question: Question) -> str:
    """How the names of downloads begin: with the data, the group, the model and the loss."""
    data = question.example or PurePath(question.flows.name if question.flows else "").stem
    words = [data, question.group or ""]
    if not question.example or EXAMPLES[question.example].files:
        words += [question.model, question.loss]
    return "-".join(re.findall(r"\w+", " ".join(word[:60] for word in words)))


def _file(question: Question, text: str) -> Json:
    return {"filename": f"{file_stem(question)}-fit.{question.want}", "content": text}


def _credit(question: Question) -> str:
    return EXAMPLES[question.example].credit if question.example else ""


def _fit_rows(fit: Fit) -> Iterator[Row]:
    U, margins = fit.utilities, fit.margins
    yield from _by_period("utility", fit.periods, fit.regions, U, U - margins, U + margins)
    yield from _by_period("rate", fit.periods, [""], fit.rate[:, None])
    if found := fit.interactions:
        yield from _by_period("utility_in_meetings", fit.periods, fit.regions, found["utilities"])
        for key in ("imitation", "avoidance"):
            yield from _by_period(key, fit.periods, [""], found[key].sum(axis=1, keepdims=True))


def _by_period(
    quantity: str, periods: Sequence[str], regions: Sequence[str], *columns: Floats
) -> Iterator[Row]:
    for t, k in np.ndindex(columns[0].shape):
        yield Row(quantity, periods[t], regions[k], "", *(column.item(t, k) for column in columns))


def _distance_rows(regions: Sequence[str], distances: Floats) -> Iterator[Row]:
    for axis, places in zip(("map_x", "map_y"), psychical_map(distances).places.T, strict=True):
        yield from _by_period(axis, [""], regions, places[None])
    for i, j in combinations(range(len(regions)), 2):
        yield Row("distance", "", regions[i], regions[j], distances[i, j])


def _table(rows: Iterable[Row], question: Question) -> str:
    """The mark at the start tells Excel that this is UTF-8."""
    source = _text(_credit(question))
    lines = [",".join(["\ufeffversion", *Row._fields, "source"])]
    for quantity, period, region, other, *numbers in rows:
        when = period if period.isascii() and period.isdecimal() else _text(period)
        values = ",".join(repr(float(x)) if math.isfinite(x) else "" for x in numbers)
        place = f"{when},{_text(region)},{_text(other)}"
        lines.append(f"{TABLE_VERSION},{quantity},{place},{values},{source}")
    return "\n".join(lines) + "\n"


def _text(text: str) -> str:
    return text_cell(text) if text else ""
