"""Tables of percentages. They give counts only where they say of how many people."""

import re

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.errors import DataError
from socialfield.tables.dimensions.selection import combined
from socialfield.tables.dimensions.values import Values, headings
from socialfield.tables.files.cells import percentage
from socialfield.tables.labels import words
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.notes import quoted

_BASE = words.Words(
    """(?:total_|row_|unweighted_)?(?:n|base|count) (?:number_of_)?(?:people|students|respondents)
    sample(?:_size)? basis anzahl befragte effectifs?"""
)
_SHARE = words.Words("% pct percent* shares? proportion prozent anteil pourcent* porcent*")
_PERCENT = re.compile(r"percent|per cent|prozent|pourcent|porcent|(?<!\d)(?<!\d )%", re.I)
_WANTED = "A fit needs counts of people: give those, or add a column N with each row's people"


def counts_of_shares(
    values: Values, whole: Table, pair: tuple[Dimension, Dimension], numbers: Floats
) -> Floats:
    """The counts that these numbers of the table's cells stand for. It asks if they may be shares.

    `whole` is the table as it was with its margins, and with all its regions.
    """
    table, notes = values.table, values.notes
    if (counts := _of_long_table(values, whole, numbers)) is not None:
        return counts
    may_be_shares = (numbers > 0).any() and not (notes.given("unit") or (numbers > 100).any())
    if not (values.are_shares or may_be_shares):
        return numbers
    used = np.isin(_places(whole), _places(table))
    has_fractions = bool((numbers % 1 > 0).any())
    reason = "Its numbers are percentages." if values.are_shares else ""
    for side, across in (pair, pair[::-1]):
        sums, people = _sums_and_bases(values, whole, across, used)
        if np.array_equal(sums, people) and not values.are_shares:
            return numbers
        slack = min(0.005 * len(whole.labels(across)), 0.03)  # each share is rounded
        full = 1 if has_fractions and sums.max() < 2 else 100
        if len(table.labels(side)) < 2 or (abs(sums[sums > 0] / full - 1) > slack + 1e-9).any():
            continue
        reason = f"The numbers of each {table.roles[side]} add up to {full}, as shares do."
        if (people[sums > 0] > 0).all():
            notes.add(f"{reason} They were multiplied by its number of people, and rounded.")
            return np.round(numbers * np.nan_to_num(people) / full)
    has_counts = any(re.search(r"[(\[%]", text) for text in table.book.labels(table.cells))
    if not (reason or has_counts) and (title := next(filter(_PERCENT.search, headings(table)), "")):
        reason = f"It speaks of rates or shares, in {quoted(title)}."
    if not reason and has_fractions and np.isclose(np.nansum(numbers), [1, 100], rtol=0.01).any():
        reason = "Its numbers add up as shares of everybody do."
    if values.are_shares:
        raise DataError(f"{reason} {_WANTED}.")
    if reason:
        raise notes.ask("unit", f"{reason} {_WANTED}. Or are they counts?", ["1"], " if so")
    return numbers


def _of_long_table(values: Values, whole: Table, numbers: Floats) -> Floats | None:
    """The counts, if the numbers only repeat each origin's people beside a column of shares."""
    table = values.table
    header = next((d for d in table.headers(0) if d not in table.roles), None)
    names = list(filter(_SHARE.within, whole.labels(header))) if header else []
    if not header or len(names) != 1 or names == table.labels(header):
        return None
    line = combined([table.dimensions[d] for d in table.roles if table.roles[d] != "destination"])
    is_beside = whole.having(header, names) & np.isin(_rows(whole), _rows(table))
    first = np.unique(line, return_index=True)[1]
    if not len(first) < len(line) == is_beside.sum() or (numbers != numbers[first][line]).any():
        return None
    shares = np.array([percentage(table.book.texts[i]) for i in whole.cells[is_beside]], float)
    values.notes.add(f"{quoted(names[0])} was multiplied by each origin's people, and rounded.")
    counts: Floats = np.round(numbers * shares / (100 if np.nanmax(shares) > 1 else 1))
    return counts


def _rows(table: Table) -> Floats:
    return _places(table) // 2**15


def _places(table: Table) -> Floats:
    return np.array(table.places @ [2.0**42, 2.0**15, 1.0])


def _sums_and_bases(
    values: Values, whole: Table, across: Dimension, used: Booleans
) -> tuple[Floats, Floats]:
    """For each used cell, the sum of its row or column, and the people that its margin gives."""
    table, labels = values.table, whole.labels(across)
    apart = [d for d in whole.dimensions if d in table.roles or len(table.labels(d)) < 2]
    line = combined([whole.dimensions[d] for d in apart if d != across])
    numbers = values.of(whole.cells)
    is_base = whole.having(across, list(filter(_BASE.whole, labels))) & ~used
    is_total = whole.having(across, list(filter(words.is_summary, labels))) & ~used & ~is_base
    sums = np.bincount(line, np.nan_to_num(numbers) * ~(is_base | is_total)).astype(float)
    inner = np.bincount(line, np.nan_to_num(numbers) * used).astype(float)
    if (abs(inner[line[used]] - 100) < 2).all():  # so the rest is a margin, whatever its name
        sums = inner
    # A total that only repeats the sum of the shares is no number of people.
    totals = numbers[is_total & np.isin(line, line[used])]
    if not is_base.any() and ((abs(totals - 100) > 3) & (totals > 1.03)).any():
        is_base = is_total
    people = np.full(len(sums), np.nan)
    people[line[is_base]] = numbers[is_base]
    return sums[line[used]], people[line[used]]
