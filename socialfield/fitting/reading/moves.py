"""From a table of flows to an array of moves."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from socialfield.arrays import Booleans, Floats, Integers
from socialfield.errors import DataError
from socialfield.fitting.counts import EVERYONE, check_extent
from socialfield.fitting.reading import axes, checks, timeline, words
from socialfield.fitting.reading.asked import apply_select
from socialfield.fitting.reading.journal import Journal, listed
from socialfield.fitting.reading.outsiders import drops_totals
from socialfield.fitting.reading.regions import regions_of
from socialfield.fitting.reading.selection import Selection
from socialfield.fitting.reading.table import Dimension, Table
from socialfield.fitting.reading.totals import summed_regions
from socialfield.fitting.reading.units import unit_of
from socialfield.fitting.reading.values import Values

ONLY_PERIOD = "1"


class Flows(NamedTuple):
    groups: list[str]
    periods: list[str]
    regions: list[str]
    moves: Floats  # with the diagonal as the table has it
    aliases: dict[str, list[str]]
    selected: list[str]  # the labels to which other dimensions were cut
    dated: bool  # whether the periods come from a column or header, not from a title


def flows_of(table: Table, journal: Journal) -> Flows:
    table.note_skipped(journal)
    checks.check_long_rows(table, journal)
    checks.check_headers_agree(table, journal)
    values = Values(table, journal)
    selected = apply_select(table, journal)
    pair = axes.origin_and_destination(table, journal)
    period = timeline.period_dimension(table, journal)
    aliases = regions_of(table, *pair, journal)
    if not len(table.cells):
        raise journal.error("It has no moves between two regions.")
    checks.check_labelled(table, journal)
    selection = Selection(values)
    groups, of_group = selection.settle()
    periods, of_period = period_indices(table, period)
    regions = _proper_regions(values, pair, list(aliases), journal)
    is_pooled = journal.given("group") == "none"
    groups = [EVERYONE] if is_pooled else groups
    _check_size(len(groups), len(periods), len(regions), journal)
    at = {name: k for k, name in enumerate(regions)}
    origins, destinations = (table.indices(side, at) for side in pair)
    used = (origins >= 0) & (destinations >= 0)
    between = used & (origins != destinations)
    diagonal = table.cells[used & ~between]
    checks.check_short_rows(table, used, journal, int(diagonal.size > 0 and not diagonal.any()))
    # Some offices put a word, or a negative code, on the diagonal.
    counts = values.counts(between | (used & (values.rough() >= 0)), between)[used]
    shape = (len(groups), len(periods), len(regions), len(regions))
    flat = np.ravel_multi_index((of_period[used], origins[used], destinations[used]), shape[1:])
    in_group = flat + of_group[used] * np.prod(shape[1:])
    table.keep(used)
    counts *= unit_of(table, counts, journal)
    checks.check_repeats(table, in_group, between[used] | (counts > 0), journal)
    flat = flat if is_pooled else in_group
    moves = np.bincount(flat, counts, np.prod(shape)).astype(float, copy=False).reshape(shape)
    is_listed = np.bincount(flat, minlength=moves.size).reshape(shape) > 0
    _fill_absent(moves, is_listed, regions, journal)
    periods, moves = _known_periods(periods, moves, journal)
    timeline.note_order(periods, journal)
    dated = period is not None and (len(periods) > 1 or period.kind in ("column", "header"))
    selected += selection.taken
    return Flows(groups, periods, regions, moves, aliases, selected, dated)


def _known_periods(periods: list[str], moves: Floats, journal: Journal) -> tuple[list[str], Floats]:
    between = ~np.eye(moves.shape[-1], dtype=bool)
    known = (~np.isnan(moves) & between).sum(axis=(0, 2, 3)) > 0
    if not ((moves > 0) & between).any():
        raise journal.error("It has no moves between two regions.")
    if unknown := list(compress(periods, ~known)):
        journal.note(f"Periods left out, since they have no counts: {listed(unknown)}.")
    sums = np.nansum(moves, axis=3)
    if (moves % 1 > 0).any() and any(np.allclose(sums[sums > 0], n, rtol=0.02) for n in (1, 100)):
        journal.note("The rows add up like shares, but were read as counts of people.")
    return list(compress(periods, known)), moves[:, known] if unknown else moves


def period_indices(table: Table, period: Dimension | None) -> tuple[list[str], Integers]:
    if period is None:
        return [ONLY_PERIOD], np.zeros(len(table.cells), dtype=np.int64)
    names = timeline.period_names(table, period)
    at = {name: k for k, name in enumerate(dict.fromkeys(names.values()))}
    return list(at), table.indices(period, {label: at[name] for label, name in names.items()})


def _check_size(groups: int, periods: int, regions: int, journal: Journal) -> None:
    limits = journal.limits
    checks.check_regions(regions, journal)
    if (cells := groups * periods * regions**2) > limits.counts:
        raise journal.error(
            f"Groups x periods x regions x regions make {cells:,} counts, and the limit is "
            f"{limits.counts:,}. Use {journal.flag('select')} to read a part."
        )
    try:
        check_extent(groups, periods, regions)
    except DataError as error:
        raise journal.error(str(error)) from None


def _proper_regions(
    values: Values, pair: tuple[Dimension, Dimension], regions: list[str], journal: Journal
) -> list[str]:
    """Without those that no cell is left for, and those that are sums of others."""
    table = values.table
    present = {label for side in pair for label in table.labels(side)}
    regions = [name for name in regions if name in present]
    _check_size(1, 1, size := len(regions), journal)
    at = {name: k for k, name in enumerate(regions)}
    flat = table.indices(pair[0], at) * size + table.indices(pair[1], at)
    pooled = np.bincount(flat, np.nan_to_num(values.rough()).clip(0), size**2).astype(float)
    pooled, kept = pooled.reshape(size, size), np.ones(size, dtype=bool)
    while kept.sum() > 2 and (found := summed_regions(pooled[kept][:, kept])):
        totals = np.flatnonzero(kept)[found]
        if not drops_totals([regions[k] for k in totals], "as sums of other regions", journal):
            break
        kept[totals] = False
    regions = list(compress(regions, kept))
    if suspects := list(filter(words.is_summary, regions)):
        if not journal.given("totals"):
            reason = f"{listed(suspects)} may be a total, but is not the sum of other regions."
            raise journal.doubt("totals", reason)
        if drops_totals(suspects, "as totals", journal):
            return [name for name in regions if name not in suspects]
    return regions


def _fill_absent(moves: Floats, is_listed: Booleans, regions: list[str], journal: Journal) -> None:
    absent = ~is_listed & ~np.eye(moves.shape[-1], dtype=bool)
    if not absent.any():
        return
    taken = journal.given("absent") or "zero"
    meaning = "no moves" if taken == "zero" else "missing"
    journal.decide("absent", taken, f"Absent pairs ({absent.sum():,}) were read as {meaning}.")
    if taken == "missing":
        moves[absent] = np.nan
    elif not journal.given("absent"):
        unseen = ~np.any(is_listed | is_listed.swapaxes(2, 3), axis=(0, 2))
        if unseen.any():
            moves[:, unseen[:, :, None] | unseen[:, None, :]] = np.nan
            lacking = listed(compress(regions, unseen.any(axis=0)))
            journal.note(
                "But where a period does not name a region at all, its moves were read as missing: "
                f"{lacking}. To change this: {journal.flag('absent', 'zero')}, or "
                f"{journal.flag('rename')} if a name changed."
            )


def stayers(flows: Flows, has_population: bool, journal: Journal) -> Floats | None:
    """The population that the diagonal gives, if it holds those who stayed."""
    diagonal, given = flows.moves.diagonal(axis1=2, axis2=3), journal.given("diagonal")
    filled = (diagonal > 0).any(axis=(0, 1))
    if given == "stayers" and (has_population or not filled.any()):
        why = "a population is given" if has_population else "the diagonal is not filled"
        raise journal.doubt("diagonal", f"It cannot count as stayers, since {why}.", ["ignore"])
    if has_population:
        if filled.any():
            reason = "The diagonal was ignored, since a population is given."
            journal.decide("diagonal", "ignore", reason, ["ignore"])
        return None
    taken = given or ("stayers" if filled.mean() >= 0.5 else "ignore")
    if taken == "ignore":
        if filled.any():
            why = "" if given else ", since most of it is not filled"
            journal.decide("diagonal", taken, f"The diagonal was ignored{why}.")
        journal.note("There is no population, so counts stand in for rates.")
        return None
    reason = "The diagonal was read as those who stayed, so a population is the sum of its row."
    journal.decide("diagonal", taken, reason)
    if (share := np.nansum(diagonal) / np.nansum(flows.moves)) < 0.5:
        journal.note(
            f"So only {share:.0%} stayed. If the diagonal holds moves within a region, "
            "ignore it, or give a population."
        )
    if np.isnan(flows.moves).any():
        journal.note("Those sums lack the missing counts.")
    people: Floats = np.where(np.isnan(diagonal), np.nan, np.nansum(flows.moves, axis=3))
    return people
