"""From a table of populations to the people at the start of each period of moves."""

import numpy as np

from socialfield.arrays import Floats
from socialfield.errors import DataError
from socialfield.tables.counts import EVERYONE
from socialfield.tables.dimensions.direction import region_pair
from socialfield.tables.dimensions.periods import period_dimension, period_names
from socialfield.tables.dimensions.regions import note_same, renamed
from socialfield.tables.dimensions.selection import Selection, apply_select, combined, group_key
from socialfield.tables.dimensions.values import Values, unit_of
from socialfield.tables.labels import words
from socialfield.tables.labels.dates import is_year, starts_of
from socialfield.tables.labels.names import folded, matched, most_alike, unique
from socialfield.tables.layouts import checks
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.moves import Flows
from socialfield.tables.notes import Notes, listed

_MOST_LABELS = 50_000
_MONTH = 0.09  # in years


def holds_population(table: Table, flows: Flows, notes: Notes) -> bool:
    found = (_region_labels(table, dimension, flows, notes) for dimension in table.dimensions)
    return not region_pair(table) and any(len(labels) > 1 for labels in found)


def with_population(table: Table, flows: Flows, notes: Notes) -> tuple[Flows, Floats]:
    """The flows that the table has people for, and those people as [group, period, region]."""
    table.note_skipped(notes)
    checks.check_long_rows(table)
    values = Values(table, notes)
    apply_select(table, notes)
    region = _region_dimension(table, flows, notes)
    period = period_dimension(table, notes)
    checks.check_labelled(table)
    served, dates = _keep_needed_dates(table, period, flows, notes)
    parts = [part for group in flows.groups for part in group.split(", ")]
    groups, of_group = Selection(values, [*flows.selected, *flows.groups, *parts]).settle()
    of_date, of_region = table.indices(period, dates), table.indices(region, flows.regions)
    shape = (len(groups), len(dates), len(flows.regions))
    if np.prod(shape) > notes.limits.counts:
        raise DataError(f"It has too many groups. Use {notes.flag('select')} to read a part.")
    flat = np.ravel_multi_index((of_group, of_date, of_region), shape)
    everything = np.ones(len(flat), dtype=bool)
    checks.check_short_rows(table, everything, notes)
    counts = values.checked(everything)
    checks.check_repeats(table, flat, everything, notes)
    people = np.full(shape, np.nan)
    people.flat[flat] = counts
    people = people[:, list(served.values())]
    periods = [flows.periods[t] for t in served]
    flows = flows._replace(periods=periods, moves=flows.moves[:, list(served)])
    flows, people = _in_same_groups(flows, groups, people, notes)
    if not (people > 0).any():
        raise DataError("It has no population above 0 for these regions and periods.")
    leavers = np.nansum(flows.moves * ~np.eye(len(flows.regions), dtype=bool), axis=3)
    if not notes.given("unit") and (leavers > people).mean() > 0.5:
        reason = "In most regions more people leave than live there. Does it count thousands?"
        raise notes.ask("unit", reason)
    people *= unit_of(table, people, notes)
    for cases, text in (
        (np.isnan(people), "The population is missing, so departures are not used, for {}."),
        (leavers > people, "More people leave than live in {}."),
    ):
        when = [f" {period}" * flows.dated for period in flows.periods]
        if where := [flows.regions[r] + when[t] for t, r in np.argwhere(cases.any(axis=0))]:
            notes.add(text.format(listed(where, 4)))
    return flows, people


def _region_labels(
    table: Table, dimension: Dimension, flows: Flows, notes: Notes
) -> dict[str, str]:
    """For each label that is one of the flows' regions, that region."""
    labels = table.labels(dimension)
    if len(labels) > _MOST_LABELS:
        return {}
    plain = renamed(labels, notes)
    theirs = unique(plain.values())
    found = {label: name for name, label in matched(flows.regions, theirs).items()}
    if len(found) < len(flows.regions):
        keys = {folded(label).lstrip("0"): label for label in theirs if label not in found}
        for name in set(flows.regions) - set(found.values()):
            aliases = (folded(alias).lstrip("0") for alias in flows.aliases[name] if alias)
            if label := next((keys[alias] for alias in aliases if alias in keys), None):
                found[label] = name
    return {label: found[name] for label, name in plain.items() if name in found}


def _region_dimension(table: Table, flows: Flows, notes: Notes) -> Dimension:
    """Drops other regions' cells, and gives the rest the names that the flows have."""
    chosen = table.chosen("region", notes)
    candidates = [chosen] if chosen else list(table.dimensions)[-60:]
    matches = {d: _region_labels(table, d, flows, notes) for d in candidates}

    def rank(d: Dimension) -> tuple[int, bool, int]:
        is_headed = bool(d.name) and not words.PERIOD.whole(d.name)
        return len(set(matches[d].values())), is_headed, len(table.labels(d))

    region = max(matches, key=rank)
    if not (found := matches[region]):
        reason = (
            f"It names none of the {notes.noun}s of the moves, such as {listed(flows.regions, 3)}."
        )
        raise _ask_for_names(reason, flows.regions, table.labels(region), notes)
    notes.offer("region", region.title, f"The names are in {region.described}.", table.choices())
    twice = [d for d, each in matches.items() if len(set(each.values())) == len(flows.regions)]
    if len(twice) > 1 and combined([table.dimensions[d] for d in twice]).max() > len(found):
        raise DataError("It names the regions on two sides, like a table of moves.")
    present = set(found.values())
    if lacking := [name for name in flows.regions if name not in present]:
        spare = [x for x in table.labels(region) if x not in found and not words.is_summary(x)]
        reason = f"It has no population for {listed(lacking)}."
        without = notes.with_item("exclude", *lacking)
        if not spare:
            raise notes.ask("exclude", reason, [without])
        raise _ask_for_names(reason, lacking, spare, notes, f" or {notes.flag('exclude', without)}")
    note_same([(x, name) for x, name in found.items() if x not in flows.aliases[name]], notes)
    table.rename(region, found)
    table.roles[region] = "region"
    return region


def _ask_for_names(
    reason: str, lacking: list[str], spare: list[str], notes: Notes, or_: str = ""
) -> DataError:
    """Similar names are only offered: taking another region's population would go unnoticed."""
    if pairs := most_alike(lacking, spare):
        names = (f"{theirs}={ours}" for ours, theirs in pairs.items())
        return notes.ask("rename", reason, [notes.with_item("rename", *names)], or_)
    reason += f" Its other names are {listed(spare)}."
    return notes.ask("rename", reason, or_=f", as its name=the name in the moves,{or_}".rstrip(","))


def _keep_needed_dates(
    table: Table, period: Dimension | None, flows: Flows, notes: Notes
) -> tuple[dict[int, int], list[str]]:
    """For each period the index of its date, and the dates. Drops the cells of other dates."""
    dates = table.labels(period) if period else [""]
    if period is None or (len(dates) == 1 and period.kind in ("caption", "sheet")):
        if len(flows.periods) > 1:
            notes.add("It has one population for each region, which serves all periods.")
        return dict.fromkeys(range(len(flows.periods)), 0), dates
    short = period_names(table, period)
    keys = [short[date] if len(set(short.values())) == len(dates) else date for date in dates]
    if not (served := _dates_for_periods(flows, keys, table.titles, notes)):
        if not flows.dated:
            among = [notes.with_item("select", f"{period.title}={date}") for date in dates]
            raise notes.ask("select", "It has several dates, and the moves have none.", among)
        reason = f"Its dates, {listed(dates, 3)}, begin no period of {listed(flows.periods, 3)}."
        raise notes.ask("date", reason, ["nearest"])
    used = sorted(set(served.values()))
    table.keep(table.having(period, [dates[k] for k in used]))
    return {t: used.index(k) for t, k in served.items()}, [dates[k] for k in used]


def _in_same_groups(
    flows: Flows, groups: list[str], people: Floats, notes: Notes
) -> tuple[Flows, Floats]:
    def key(group: str) -> frozenset[str]:
        return frozenset(map(group_key, group.split(", ")))

    if len(flows.groups) > 1:
        parts = [
            [k for k, theirs in enumerate(groups) if key(g) <= key(theirs)] for g in flows.groups
        ]
        if all(parts):
            return flows, np.array([people[part].sum(axis=0) for part in parts])
        notes.add(f"It lacks the groups {listed(flows.groups)}, so their moves were added up.")
        flows = flows._replace(groups=[EVERYONE], moves=flows.moves.sum(axis=0, keepdims=True))
    if len(groups) > 1:
        notes.add(f"Its groups {listed(groups)} were added up.")
    return flows, people.sum(axis=0, keepdims=True)


def _dates_for_periods(flows: Flows, dates: list[str], titles: str, notes: Notes) -> dict[int, int]:
    """For each period that has one, the index of the date at its start."""
    begins, times = starts_of(flows.periods), starts_of(dates)
    if begins and times:
        found = _dates_by_time(begins, times, all(map(is_year, dates)), titles, notes)
    else:
        at = {folded(date): k for k, date in enumerate(dates)}
        found = {t: at[key] for t, key in enumerate(map(folded, flows.periods)) if key in at}
        found = found if flows.dated else {}
    if len(dates) == 1 and not found and (not flows.dated or notes.given("date") == "nearest"):
        found = dict.fromkeys(range(len(flows.periods)), 0)
    if found and len(found) < len(flows.periods):
        lacking = listed(name for t, name in enumerate(flows.periods) if t not in found)
        hint = f" To keep them: {notes.flag('date', 'nearest')}." if begins and times else ""
        notes.add(f"Periods left out, since it has no population for them: {lacking}.{hint}")
    differ = any(dates[k] != flows.periods[t] for t, k in found.items())
    if differ and (flows.dated or len(dates) > 1):
        served = [f"{dates[k]} for {flows.periods[t]}" for t, k in found.items()]
        served = served if len(served) < 5 else [*served[:2], "and so on to " + served[-1]]
        notes.add(f"The population is that of {', '.join(served)}.")
    return found


def _dates_by_time(
    begins: list[float], times: list[float], only_years: bool, titles: str, notes: Notes
) -> dict[int, int]:
    says_end = only_years and any(map(words.YEAR_END.within, titles.split("\n")))
    taken = notes.given("date") or ("end" if says_end else "start")
    at_end = only_years and (taken == "end" or (says_end and taken == "nearest"))
    if only_years:
        reason = f"A year's population was taken as that at its {'end' if at_end else 'start'}."
        notes.decide("date", taken, reason)
    else:
        among = {"start": "The start of each period", "nearest": "The nearest date"}
        notes.offer("date", taken, "Each period takes the count at its start.", among)
    found = {}
    for t, begin in enumerate(begins):
        gaps = np.array(times) + at_end - begin
        # The count at the period's start, or else one later in its year, such as in the middle.
        within = (gaps > -_MONTH) & (gaps < 0.75)
        if only_years and begin % 1:
            within = (gaps > -1) & (gaps <= 0)
        if within.any() or taken == "nearest":
            found[t] = int(np.where(within | ~within.any(), np.abs(gaps), np.inf).argmin())
    return found
