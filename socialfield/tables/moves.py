"""From a table of flows to an array of moves."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats
from socialfield.errors import DataError
from socialfield.tables.counts import EVERYONE
from socialfield.tables.dimensions.direction import origin_and_destination
from socialfield.tables.dimensions.periods import note_order, period_dimension, period_indices
from socialfield.tables.dimensions.regions import regions_of
from socialfield.tables.dimensions.selection import Selection, apply_select
from socialfield.tables.dimensions.totals import without_sums
from socialfield.tables.dimensions.values import Values, unit_of
from socialfield.tables.layouts import checks
from socialfield.tables.layouts.table import Table
from socialfield.tables.notes import Notes, listed


class Flows(NamedTuple):
    groups: list[str]
    periods: list[str]
    regions: list[str]
    moves: Floats  # with the diagonal as the table has it
    aliases: dict[str, list[str]]  # for each region all its labels and codes
    selected: list[str]  # the labels that were kept of the other dimensions
    dated: bool  # whether the periods come from a column or header, not from a title


def flows_of(table: Table, notes: Notes) -> Flows:
    """Give each dimension its role, drop the cells that are no moves, and add up the rest."""
    table.note_skipped(notes)
    checks.check_long_rows(table)
    checks.check_headers_agree(table)
    values = Values(table, notes)
    selected = apply_select(table, notes)
    pair = origin_and_destination(table, notes)
    period = period_dimension(table, notes)
    aliases = regions_of(table, *pair, notes)
    if not len(table.cells):
        raise DataError("It has no moves between two regions.")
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
    between = used & (origins != destinations)
    diagonal = table.cells[used & ~between]
    checks.check_short_rows(table, used, notes, spare=int(diagonal.size > 0 and not diagonal.any()))
    # Some offices put a word, or a negative code, on the diagonal.
    counts = values.counts(between | (used & (values.unchecked() >= 0)), between)[used]
    flat = np.ravel_multi_index((of_period[used], origins[used], destinations[used]), shape[1:])
    in_group = flat + of_group[used] * np.prod(shape[1:])
    table.keep(used)
    counts *= unit_of(table, counts, notes)
    checks.check_repeats(table, in_group, between[used] | (counts > 0), notes)
    flat = flat if is_pooled else in_group
    moves = np.bincount(flat, counts, np.prod(shape)).astype(float, copy=False).reshape(shape)
    is_listed = np.bincount(flat, minlength=moves.size).reshape(shape) > 0
    _fill_absent(moves, is_listed, regions, notes)
    periods, moves = _known_periods(periods, moves, notes)
    note_order(periods, notes)
    dated = period is not None and (len(periods) > 1 or period.kind in ("column", "header"))
    return Flows(groups, periods, regions, moves, aliases, selected + selection.taken, dated)


def _known_periods(periods: list[str], moves: Floats, notes: Notes) -> tuple[list[str], Floats]:
    between = ~np.eye(moves.shape[-1], dtype=bool)
    known = (~np.isnan(moves) & between).sum(axis=(0, 2, 3)) > 0
    if not ((moves > 0) & between).any():
        raise DataError("It has no moves between two regions.")
    if unknown := list(compress(periods, ~known)):
        notes.add(f"Periods left out, since they have no counts: {listed(unknown)}.")
    sums = np.nansum(moves, axis=3)
    if (moves % 1 > 0).any() and any(np.allclose(sums[sums > 0], n, rtol=0.02) for n in (1, 100)):
        notes.add("The rows add up like shares, but were read as counts of people.")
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
                "But where a period does not name a region at all, its moves were read as missing: "
                f"{lacking}. To change this: {notes.flag('absent', 'zero')}, or "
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
    taken = given or ("stayers" if filled.mean() >= 0.5 else "ignore")
    if taken == "ignore":
        if filled.any():
            why = "" if given else ", since most of it is not filled"
            notes.decide("diagonal", taken, f"The diagonal was ignored{why}.")
        notes.add("There is no population, so counts stand in for rates.")
        return None
    reason = "The diagonal was read as those who stayed, so a population is the sum of its row."
    notes.decide("diagonal", taken, reason)
    if (share := np.nansum(diagonal) / np.nansum(flows.moves)) < 0.5:
        notes.add(
            f"So only {share:.0%} stayed. If the diagonal holds moves within a region, "
            "ignore it, or give a population."
        )
    if np.isnan(flows.moves).any():
        notes.add("Those sums lack the missing counts.")
    return np.where(np.isnan(diagonal), np.nan, np.nansum(flows.moves, axis=3))
