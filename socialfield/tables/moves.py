"""From a table of flows to an array of moves."""

import re
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.errors import DataError
from socialfield.tables.counts import EVERYONE
from socialfield.tables.dimensions.both_ways import both_ways
from socialfield.tables.dimensions.direction import origin_and_destination
from socialfield.tables.dimensions.periods import note_order, period_dimension, period_indices
from socialfield.tables.dimensions.regions import regions_of
from socialfield.tables.dimensions.scale import decide_noun
from socialfield.tables.dimensions.selection import Selection, apply_select
from socialfield.tables.dimensions.shares import counts_of_shares
from socialfield.tables.dimensions.totals import without_sums
from socialfield.tables.dimensions.values import Values, unit_of
from socialfield.tables.labels import words
from socialfield.tables.labels.names import without_affix
from socialfield.tables.layouts import checks
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.notes import Notes, listed, quoted


class Flows(NamedTuple):
    groups: list[str]
    periods: list[str]
    regions: list[str]
    moves: Floats  # with the diagonal as the table has it
    aliases: dict[str, list[str]]  # for each region all its labels and codes
    selected: list[str]  # the labels that were kept of the other dimensions
    dated: bool  # whether the periods come from a column or header, not from a title
    people: int | None = None  # how many a list of people has
    is_arranged: bool = False  # whether the table lists the regions in an order of its own
    of_movers: str = ""  # a heading which says that everybody in the table has moved


def flows_of(table: Table, notes: Notes, has_population: bool) -> Flows:
    """Give each dimension its role, drop the cells that are no moves, and add up the rest."""
    table.note_skipped(notes)
    checks.check_long_rows(table)
    checks.check_headers_agree(table)
    values = Values(table, notes)
    selected = apply_select(table, notes)
    pair = origin_and_destination(table, notes)
    decide_noun(table.titles.split("\n"), without_affix(table.labels(pair[0])[:100])[0], notes)
    is_arranged = pair[0].kind != pair[1].kind or any(_comes_in_runs(table, side) for side in pair)
    both_ways(table, pair, notes)
    period = period_dimension(table, notes)
    whole = replace(table, dimensions=dict(table.dimensions))
    aliases = regions_of(table, *pair, notes)
    if not len(table.cells):
        raise DataError(f"It has no moves between two {notes.noun}s.")
    checks.check_labelled(table)
    selection = Selection(values)
    groups, of_group = selection.settle()
    periods, of_period = period_indices(table, period)
    regions = without_sums(values, pair, list(aliases), notes)
    is_pooled = notes.given("group") == "none"
    groups = [EVERYONE] if is_pooled else groups
    shape = (len(groups), len(periods), len(regions), len(regions))
    notes.check_size(*shape[:3])
    origins, destinations = (table.indices(side, regions) for side in pair)
    used = (origins >= 0) & (destinations >= 0)
    flat = np.ravel_multi_index((of_period, origins, destinations), shape[1:], mode="clip")
    in_group = flat + of_group * np.prod(shape[1:])
    used[used] = checks.one_block(
        table.places[used], in_group[used], values.unchecked()[used], notes
    )
    values.admit_shares(used)
    between = used & (origins != destinations)
    diagonal = table.cells[used & ~between]
    checks.check_short_rows(table, used, notes, spare=int(diagonal.size > 0 and not diagonal.any()))
    of_movers = "" if notes.noun == "answer" else _says_all_moved(table)
    read = between | (used & (values.unchecked() >= 0))
    if (
        not has_population
        and (notes.given("diagonal") or ("ignore" if of_movers else "")) != "ignore"
    ):
        read |= _slips_among_stayers(values, used & ~between)
    counts = values.counts(read, between)[used]
    flat, in_group = flat[used], in_group[used]
    table.keep(used)
    counts = counts_of_shares(values, whole, pair, counts)
    counts *= unit_of(table, counts, notes)
    checks.check_repeats(table, in_group, between[used] | (counts > 0), notes)
    flat = flat if is_pooled else in_group
    moves = np.bincount(flat, counts, np.prod(shape)).astype(float, copy=False).reshape(shape)
    is_listed = np.bincount(flat, minlength=moves.size).reshape(shape) > 0
    _fill_absent(moves, is_listed, regions, notes)
    periods, moves = _known_periods(periods, moves, notes)
    note_order(periods, notes)
    dated = period is not None and (len(periods) > 1 or period.kind in ("column", "header"))
    selected += selection.taken
    found = Flows(groups, periods, regions, moves, aliases, selected, dated)
    return found._replace(is_arranged=is_arranged, of_movers=of_movers)


def _comes_in_runs(table: Table, side: Dimension) -> bool:
    """Whether the table goes through the labels of this side one by one."""
    ids = table.dimensions[side]
    starts = ids[np.flatnonzero(np.diff(ids, prepend=-1))]
    count = len(table.labels(side))
    return len(starts) < len(ids) and len(set(starts[:count].tolist())) == count


def _says_all_moved(table: Table) -> str:
    """The title, the header of the counts or the footnote that says so."""
    ids, layout, top = table.top
    above = [*ids[top.captions[:60]].flat, *ids[top.header][:, layout.columns.values[0]]]
    lines = [*table.book.labels(np.array(above, dtype=np.int64)), *table.footnotes.split("\n")]
    if any(map(words.STAYERS.within, lines)):
        return ""
    return next(filter(words.MOVERS.within, lines), "")


def _slips_among_stayers(values: Values, diagonal: Booleans) -> Booleans:
    """Some offices put a word, or a negative code, all along the diagonal. That is no slip."""
    table, slips = values.table, diagonal & values.is_slip()
    texts = table.book.labels(table.cells[slips])
    has_counts = (values.unchecked()[diagonal] > 0).sum() >= diagonal.sum() / 2
    return slips & (has_counts or (len(texts) > 1 and all(re.search(r"\d", x) for x in texts)))


def _known_periods(periods: list[str], moves: Floats, notes: Notes) -> tuple[list[str], Floats]:
    between = ~np.eye(moves.shape[-1], dtype=bool)
    known = (~np.isnan(moves) & between).sum(axis=(0, 2, 3)) > 0
    if not ((moves > 0) & between).any():
        raise DataError(f"It has no moves between two {notes.noun}s.")
    if unknown := list(compress(periods, ~known)):
        notes.add(f"Periods left out, since they have no counts: {listed(unknown)}.")
    return list(compress(periods, known)), moves[:, known] if unknown else moves


def _fill_absent(moves: Floats, is_listed: Booleans, regions: list[str], notes: Notes) -> None:
    absent = ~is_listed & ~np.eye(moves.shape[-1], dtype=bool)
    if not absent.any():
        return
    taken = notes.given("absent") or "zero"
    meaning = "no moves" if taken == "zero" else "missing"
    notes.decide("absent", taken, f"Absent pairs ({absent.sum():,}) were read as {meaning}.")
    if taken == "missing":
        moves[absent] = np.nan
    elif not notes.given("absent"):
        unseen = ~np.any(is_listed | is_listed.swapaxes(2, 3), axis=(0, 2))
        if unseen.any():
            moves[:, unseen[:, :, None] | unseen[:, None, :]] = np.nan
            lacking = listed(compress(regions, unseen.any(axis=0)))
            notes.add(
                f"But where a period does not name one of the {notes.noun}s at all, its moves were "
                f"read as missing: {lacking}. To change this: {notes.flag('absent', 'zero')}, or "
                f"{notes.flag('rename')} if a name changed."
            )


def stayers(flows: Flows, has_population: bool, notes: Notes) -> Floats | None:
    """The population that the diagonal gives, if it holds those who stayed."""
    diagonal, given = flows.moves.diagonal(axis1=2, axis2=3), notes.given("diagonal")
    filled = (diagonal > 0).any(axis=(0, 1))
    if given == "stayers" and (has_population or not filled.any()):
        why = "a population is given" if has_population else "the diagonal is not filled"
        raise notes.ask("diagonal", f"It cannot count as stayers, since {why}.", ["ignore"])
    if has_population:
        if filled.any():
            reason = "The diagonal was ignored, since a population is given."
            notes.decide("diagonal", "ignore", reason, ["ignore"])
        return None
    is_filled = filled.mean() >= 0.5 or (flows.people is not None and filled.any())
    taken = given or ("stayers" if is_filled and not flows.of_movers else "ignore")
    if taken == "ignore":
        if filled.any():
            why = f"{quoted(flows.of_movers)} speaks of people who moved"
            why = "" if given else f", since {why if is_filled else 'most of it is not filled'}"
            notes.decide("diagonal", taken, f"The diagonal was ignored{why}.")
        notes.add("There is no population, so counts stand in for rates.")
        return None
    reason = "The diagonal was read as those who stayed, so a population is the sum of its row."
    if flows.people is not None:
        reason = f"Those who kept their {notes.noun} count towards its population."
    notes.decide("diagonal", taken, reason)
    share = np.nansum(diagonal) / np.nansum(flows.moves)
    if share < 0.5 and flows.people is None and notes.noun != "answer":
        notes.add(
            f"So only {share:.0%} stayed. If the diagonal holds moves within a region, "
            "ignore it, or give a population."
        )
    if unknown := list(compress(flows.regions, np.isnan(diagonal).sum(axis=(0, 1)))):
        notes.add(
            f"Those who stayed are missing, so departures are not used, for {listed(unknown)}."
        )
    elif np.isnan(flows.moves).any():
        notes.add("Those sums lack the missing counts.")
    return np.where(np.isnan(diagonal), np.nan, np.nansum(flows.moves, axis=3))
