"""From a table of populations to the people at the start of each period of moves."""

from difflib import get_close_matches

import numpy as np

from socialfield.arrays import Floats
from socialfield.fitting.counts import EVERYONE
from socialfield.fitting.reading import axes, checks, names, timeline, words
from socialfield.fitting.reading.asked import apply_select
from socialfield.fitting.reading.dates import serving
from socialfield.fitting.reading.journal import Journal, listed
from socialfield.fitting.reading.moves import Flows
from socialfield.fitting.reading.regions import note_same, renamed
from socialfield.fitting.reading.selection import Selection, combined, group_key
from socialfield.fitting.reading.table import Dimension, Table
from socialfield.fitting.reading.units import unit_of
from socialfield.fitting.reading.values import Values

_MOST_LABELS = 50_000


def holds_population(table: Table, flows: Flows, journal: Journal) -> bool:
    found = (_region_labels(table, dimension, flows, journal) for dimension in table.dimensions)
    return not axes.region_pair(table) and any(len(labels) > 1 for labels in found)


def with_population(table: Table, flows: Flows, journal: Journal) -> tuple[Flows, Floats]:
    """The flows in the periods and groups that the table covers, and [group, period, region]."""
    table.note_skipped(journal)
    checks.check_long_rows(table, journal)
    values = Values(table, journal)
    apply_select(table, journal)
    region = _region_dimension(table, flows, journal)
    period = timeline.period_dimension(table, journal)
    checks.check_labelled(table, journal)
    served, dates = _served(table, period, flows, journal)
    selection = Selection(values, [*flows.selected, *_parts(flows.groups)])
    groups, of_group = selection.settle()
    of_date = np.zeros_like(of_group)
    if period:
        of_date = table.indices(period, {date: k for k, date in enumerate(dates)})
    of_region = table.indices(region, {name: k for k, name in enumerate(flows.regions)})
    shape = (len(groups), len(dates), len(flows.regions))
    if np.prod(shape) > journal.limits.counts:
        raise journal.error(f"It has too many groups. Use {journal.flag('select')} to read a part.")
    flat = np.ravel_multi_index((of_group, of_date, of_region), shape)
    everything = np.ones(len(flat), dtype=bool)
    checks.check_short_rows(table, everything, journal)
    counts = values.checked(everything)
    checks.check_repeats(table, flat, everything, journal)
    people = np.full(shape, np.nan)
    people.flat[flat] = counts
    people = people[:, list(served.values())]
    periods = [flows.periods[t] for t in served]
    flows = flows._replace(periods=periods, moves=flows.moves[:, list(served)])
    flows, people = _in_same_groups(flows, groups, people, journal)
    people *= _unit(table, flows, people, journal)
    _check_plausible(flows, people, journal)
    return flows, people


def _parts(groups: list[str]) -> list[str]:
    return [*groups, *(part for group in groups for part in group.split(", "))]


def _region_labels(
    table: Table, dimension: Dimension, flows: Flows, journal: Journal
) -> dict[str, str]:
    """For each label that is one of the flows' regions, that region."""
    labels = table.labels(dimension)
    if len(labels) > _MOST_LABELS:
        return {}
    plain = renamed(labels, journal)
    theirs = list(dict.fromkeys(plain.values()))
    found = {label: name for name, label in names.matched(flows.regions, theirs).items()}
    if len(found) < len(flows.regions):
        keys = {names.folded(label).lstrip("0"): label for label in theirs if label not in found}
        for name in set(flows.regions) - set(found.values()):
            aliases = (names.folded(alias).lstrip("0") for alias in flows.aliases[name] if alias)
            if label := next((keys[alias] for alias in aliases if alias in keys), None):
                found[label] = name
    return {label: found[name] for label, name in plain.items() if name in found}


def _region_dimension(table: Table, flows: Flows, journal: Journal) -> Dimension:
    """Drops other regions' cells, and gives the rest the names that the flows have."""
    chosen = table.chosen("region", journal)
    candidates = [chosen] if chosen else list(table.dimensions)[-60:]
    matches = {d: _region_labels(table, d, flows, journal) for d in candidates}

    def rank(d: Dimension) -> tuple[int, bool, int]:
        return (
            len(set(matches[d].values())),
            bool(d.name) and not words.PERIOD.whole(d.name),
            len(table.labels(d)),
        )

    region = max(matches, key=rank)
    if not (found := matches[region]):
        raise journal.error(
            f"It names none of the regions of the moves, such as {listed(flows.regions, 3)}. "
            f"Give other names with {journal.flag('rename', 'theirs=' + flows.regions[0])}."
        )
    journal.offer("region", region.title, f"Regions are in {region.described}.", table.choices())
    twice = [d for d, each in matches.items() if len(set(each.values())) == len(flows.regions)]
    if len(twice) > 1 and combined([table.dimensions[d] for d in twice]).max() > len(found):
        raise journal.error("It names the regions on two sides, like a table of moves.")
    present = set(found.values())
    if lacking := [name for name in flows.regions if name not in present]:
        spare = [label for label in table.labels(region) if label not in found]
        reason = f"It has no population for {listed(lacking)}."
        without = journal.added("exclude", "; ".join(lacking))
        if not spare:
            raise journal.doubt("exclude", reason, [without])
        # Another region's population would be a silent fault, so a likeness is only offered.
        alike = get_close_matches(lacking[0], spare[:2000], 5, 0)
        among = [journal.added("rename", f"{name}={lacking[0]}") for name in alike]
        raise journal.doubt(
            "rename", reason, among, f" or {journal.flag('exclude', without[:200])}"
        )
    note_same([(x, name) for x, name in found.items() if x not in flows.aliases[name]], journal)
    ids = {label: table.book.id(name) for label, name in found.items()}
    table.dimensions[region] = table.indices(region, ids)
    table.keep(table.dimensions[region] >= 0)
    table.roles[region] = "region"
    return region


def _served(
    table: Table, period: Dimension | None, flows: Flows, journal: Journal
) -> tuple[dict[int, int], list[str]]:
    """For each period the index of its date, and the dates. Drops the cells of other dates."""
    dates = table.labels(period) if period else [""]
    if period is None or (len(dates) == 1 and period.kind in ("caption", "sheet")):
        if len(flows.periods) > 1:
            journal.note("It has one population for each region, which serves all periods.")
        return dict.fromkeys(range(len(flows.periods)), 0), dates
    short = timeline.period_names(table, period)
    keys = [short[date] if len(set(short.values())) == len(dates) else date for date in dates]
    if not (served := serving(flows, keys, table.titles, journal)):
        if not flows.dated:
            among = [journal.added("select", f"{period.title}={date}") for date in dates]
            raise journal.doubt("select", "It has several dates, and the moves have none.", among)
        reason = f"Its dates, {listed(dates, 3)}, begin no period of {listed(flows.periods, 3)}."
        raise journal.doubt("date", reason, ["nearest"])
    used = sorted(set(served.values()))
    table.keep(table.having(period, [dates[k] for k in used]))
    return {t: used.index(k) for t, k in served.items()}, [dates[k] for k in used]


def _in_same_groups(
    flows: Flows, groups: list[str], people: Floats, journal: Journal
) -> tuple[Flows, Floats]:
    def key(group: str) -> frozenset[str]:
        return frozenset(map(group_key, group.split(", ")))

    if len(flows.groups) > 1:
        parts = [
            [k for k, theirs in enumerate(groups) if key(g) <= key(theirs)] for g in flows.groups
        ]
        if all(parts):
            return flows, np.array([people[part].sum(axis=0) for part in parts])
        journal.note(f"It lacks the groups {listed(flows.groups)}, so their moves were added up.")
        flows = flows._replace(groups=[EVERYONE], moves=flows.moves.sum(axis=0, keepdims=True))
    if len(groups) > 1:
        journal.note(f"Its groups {listed(groups)} were added up.")
    return flows, people.sum(axis=0, keepdims=True)


def _leavers(flows: Flows) -> Floats:
    leavers: Floats = np.nansum(flows.moves * ~np.eye(len(flows.regions), dtype=bool), axis=3)
    return leavers


def _unit(table: Table, flows: Flows, people: Floats, journal: Journal) -> int:
    if not (people > 0).any():
        raise journal.error("It has no population above 0 for these regions and periods.")
    if not journal.given("unit") and (_leavers(flows) > people).mean() > 0.5:
        reason = "In most regions more people leave than live there. Does it count thousands?"
        raise journal.doubt("unit", reason)
    return unit_of(table, people, journal)


def _check_plausible(flows: Flows, people: Floats, journal: Journal) -> None:
    for cases, text in (
        (np.isnan(people), "The population is missing, so departures are not used, for {}."),
        (_leavers(flows) > people, "More people leave than live in {}."),
    ):
        places = np.argwhere(cases.any(axis=0))
        if len(places):
            dated = " {}" if flows.dated else ""
            where = (flows.regions[r] + dated.format(flows.periods[t]) for t, r in places)
            journal.note(text.format(listed(where, 4)))
