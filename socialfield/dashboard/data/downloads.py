"""The results as files: the JSON of `socialfield fit` with all else on the page, and a table."""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from socialfield.arrays import Floats
from socialfield.dashboard.data import cards, what_if
from socialfield.dashboard.data.question import Question
from socialfield.errors import DataError
from socialfield.figures.style import Json
from socialfield.fitting.examples import EXAMPLES
from socialfield.fitting.figures.marks import numbers
from socialfield.fitting.figures.pairs import rates_of_pairs
from socialfield.fitting.flows.comparison import Comparison
from socialfield.fitting.flows.fit import Fit
from socialfield.fitting.flows.psychical_map import psychical_map
from socialfield.fitting.flows.report import REPORT_VERSION, outlook, plain_data, report
from socialfield.formats.result_files import text_cell

TABLE_VERSION = 1
_OPEN_ENDS = {-1: "no lower bound", 0: "the data cannot tell", 1: "no upper bound"}


class Row(NamedTuple):
    """A line of the table. `low` and `high` are the ends of a 95 % interval."""

    quantity: str
    period: str
    region: str
    other_region: str
    value: float
    low: float = math.nan
    high: float = math.nan
    caveat: str = ""


def report_of(fit: Fit, question: Question, compare: Callable[[], Comparison] | None) -> Json:
    """The JSON file, as `dcc.Download` takes it. Under `page` stands the text of each card."""
    shown = dict(cards.of_fit(fit, question.ordered))
    extras: Json = {"observed": fit.observed, "fitted": numbers(fit.fitted, 7)}
    if "figure" in shown["field"]:
        extras["field"] = fit.field()
    if "figure" in shown["back-test"]:
        extras["back_test"] = fit.back_test()
    if "figure" in shown["forecast"]:
        changes = {name: what_if.typed_change(text) for name, text in question.what_if.items()}
        extras |= outlook(fit, what_if.PERIODS, changes)
        for region, change in changes.items():
            shown["forecast"] = what_if.card(fit.society, region, change)
    if chosen := list(_chosen_pairs(fit, question)):
        keys = ("origin", "destination", "observed", "fitted")
        extras["pairs"] = [dict(zip(keys, pair, strict=True)) for pair in chosen]
    if compare:
        try:
            extras["comparison"] = compare()
            shown["comparison"] = cards.comparison(extras["comparison"])
        except DataError as error:
            shown["comparison"] = {"words": str(error)}
    page = _texts({"overview": cards.overview(fit)} | shown)
    whole = report(fit, data=_data(question), **extras, page=page)
    return _file(question, json.dumps(whole, allow_nan=False))


def table_of(fit: Fit, question: Question) -> Json:
    """The CSV file."""
    rows = [*_fit_rows(fit), *_distance_rows(fit.regions, fit.distances)]
    if question.ordered:
        with suppress(DataError):  # the page has said why there is none
            field = fit.field()
            for name, values in (("force", field.K), ("diffusion", field.Q), ("field", field.V)):
                rows += _by_period(name, fit.periods, field.choices, values)
    unit = "moves" if fit.counts.population is None else "rate"
    for origin, destination, *series in _chosen_pairs(fit, question):
        for kind, values in zip(("observed", "fitted"), series, strict=True):
            each = _by_period(f"{kind}_{unit}", fit.periods, [origin], values[:, None])
            rows += (row._replace(other_region=destination) for row in each)
    return _file(question, _table(rows, question))


def _chosen_pairs(fit: Fit, question: Question) -> Iterator[tuple[str, str, Floats, Floats]]:
    """Each with its observed and fitted rates. One left over from other data is passed over."""
    for origin, destination in question.pairs:
        if {origin, destination} <= set(fit.regions):
            i, j = fit.regions.index(origin), fit.regions.index(destination)
            observed, fitted = rates_of_pairs(fit, [i], [j])
            yield origin, destination, observed[0], fitted[0]


def of_distances(regions: Sequence[str], distances: Floats, question: Question) -> Json:
    """Either file, for a table of distances alone."""
    if question.want == "csv":
        return _file(question, _table(_distance_rows(regions, distances), question))
    whole = {
        "version": REPORT_VERSION,
        "data": _data(question),
        "reading": [_credit(question)],
        "regions": regions,
        "distances": distances,
        "map": psychical_map(distances),
        "page": _texts(cards.of_distances(regions, distances)),
    }
    return _file(question, json.dumps(plain_data(whole)))


def file_stem(question: Question) -> str:
    """How the names of downloads begin: with the data, the group, the model and the loss."""
    data, group, model, loss = _names(question)
    words = (PurePath(data).stem, group, model, loss)
    return "-".join(re.findall(r"\w+", " ".join(word[:60] for word in words)))


def caption(question: Question) -> str:
    """The same under a picture, with an example's credit."""
    data, group, model, loss = _names(question)
    if question.example:
        data = EXAMPLES[question.example].title
    fitted = f": the {model} model, under the {loss.replace('p', 'P')} loss" * bool(model)
    return f"{data}{f', {group}' * bool(group)}{fitted}. {_credit(question)}".rstrip()


def _names(question: Question) -> tuple[str, str, str, str]:
    """The data, the group, the model and the loss. Distances alone have only the first."""
    data = _data(question)["flows"]
    if question.example and not EXAMPLES[question.example].files:
        return data, "", "", ""
    return data, question.group or "", question.model, question.loss


def _data(question: Question) -> Json:
    """As the command names them."""
    if question.example:
        return {"flows": question.example, "population": None}
    files = {"flows": question.flows, "population": question.population}
    return {role: file and file.name for role, file in files.items()}


def _texts(parts: dict[str, Json]) -> Json:
    texts = ("summary", "figures", "finding", "table", "words")
    return {name: {key: part[key] for key in texts if key in part} for name, part in parts.items()}


def _file(question: Question, text: str) -> Json:
    return {"filename": f"{file_stem(question)}-fit.{question.want}", "content": text}


def _credit(question: Question) -> str:
    return EXAMPLES[question.example].credit if question.example else ""


def _fit_rows(fit: Fit) -> Iterator[Row]:
    U, margins = fit.utilities, fit.margins
    rows = _by_period("utility", fit.periods, fit.regions, U, U - margins, U + margins)
    for row, end in zip(rows, fit.open_ends.ravel().tolist(), strict=True):
        yield row if math.isfinite(row.low) else row._replace(caveat=_OPEN_ENDS[end])
    rates = [*_by_period("rate", fit.periods, [""], fit.rate[:, None])]
    if found := fit.interactions:
        rates += _by_period("utility_in_meetings", fit.periods, fit.regions, found["utilities"])
        for key in ("imitation", "avoidance"):
            rates += _by_period(key, fit.periods, [""], found[key].sum(axis=1, keepdims=True))
    caveat = "" if fit.processes.identified else _OPEN_ENDS[0]
    yield from (row._replace(caveat=caveat) for row in rates)


def _by_period(
    quantity: str, periods: Sequence[str], regions: Sequence[str], *columns: Floats
) -> Iterator[Row]:
    for t, k in np.ndindex(columns[0].shape):
        values: list[Any] = [column.item(t, k) for column in columns]
        yield Row(quantity, periods[t], regions[k], "", *values)


def _distance_rows(regions: Sequence[str], distances: Floats) -> Iterator[Row]:
    for axis, places in zip(("map_x", "map_y"), psychical_map(distances).places.T, strict=True):
        yield from _by_period(axis, [""], regions, places[None])
    for i, j in combinations(range(len(regions)), 2):
        yield Row("distance", "", regions[i], regions[j], distances[i, j])


def _table(rows: Iterable[Row], question: Question) -> str:
    """The mark at the start tells Excel that this is UTF-8."""
    origin = ",".join(map(_text, (_credit(question), *_names(question))))
    lines = [",".join(["\ufeffversion", *Row._fields[:-1], "source,data,group,model,loss,caveat"])]
    for quantity, period, region, other, value, low, high, caveat in rows:
        when = period if period.isascii() and period.isdecimal() else _text(period)
        values = ",".join(repr(float(x)) if math.isfinite(x) else "" for x in (value, low, high))
        place = f"{when},{_text(region)},{_text(other)}"
        lines.append(f"{TABLE_VERSION},{quantity},{place},{values},{origin},{caveat}")
    return "\n".join(lines) + "\n"


def _text(text: str) -> str:
    return text_cell(text) if text else ""
