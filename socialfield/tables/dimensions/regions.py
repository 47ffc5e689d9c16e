"""Find the origins and destinations of a table, and make one list of regions of their labels."""

import re
from collections import Counter
from itertools import combinations, compress

import numpy as np

from socialfield.errors import DataError
from socialfield.tables.dimensions.totals import drop_totals, summed_regions
from socialfield.tables.dimensions.values import Values
from socialfield.tables.files.book import distinct
from socialfield.tables.labels import names, words
from socialfield.tables.labels.dates import is_year
from socialfield.tables.labels.names import Aliases, Naming, folded, unique
from socialfield.tables.labels.words import SIDES, side
from socialfield.tables.layouts.checks import check_regions, check_size
from socialfield.tables.layouts.long import direction_of_columns, on_one_side
from socialfield.tables.layouts.matrix import direction_of_matrix, outside_matrix, pair_by_position
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.notes import Notes, listed
from socialfield.tables.options import items

_MOST_DIMENSIONS = 60
_MOST_LABELS = 20_000


def region_pair(table: Table, among: list[Dimension] | None = None) -> tuple[Dimension, ...]:
    """The two dimensions that share most names, or none. Headers that name sides rank first."""
    labels = {}
    for dimension in list(table.dimensions)[-_MOST_DIMENSIONS:]:
        found = table.labels(dimension)
        dated = dimension not in (among or []) and all(map(is_year, found))
        # Codes may look like years, under a header such as 'origin' but not 'year_from'.
        dated &= not side(dimension.name) or words.PERIOD.within(dimension.name)
        if found and not dated and len(found) <= _MOST_LABELS:
            labels[dimension] = names.without_affix(found)[0]
    best: tuple[Dimension, ...] = ()
    highest: tuple[float, ...] = ()
    for one, other in combinations(labels, 2):
        ours, theirs = labels[one], labels[other]
        sided = one.kind == other.kind == "column" and {side(one.name), side(other.name)} == SIDES
        if not set(among or []) <= {one, other} or (min(len(ours), len(theirs)) < 2 and not sided):
            continue
        if np.array_equal(table.dimensions[one], table.dimensions[other]) and not sided:
            continue
        shared = len(names.matched(ours, theirs))
        if sided or shared >= max(2, 0.3 * min(len(ours), len(theirs))):
            named = sum(not re.search(r"\d", label) for label in ours) > len(ours) / 2
            rank = (sided and shared > 0, shared, named, sum(map(len, ours)))
            if rank > highest:
                best, highest = (one, other), rank
    return best


def origin_and_destination(table: Table, notes: Notes) -> tuple[Dimension, Dimension]:
    origin, destination = table.chosen("origin", notes), table.chosen("destination", notes)
    if origin and origin == destination:
        reason = f"Origins and destinations cannot both be {origin.described}."
        notes.offer("origin", origin.title, reason, table.choices())
        others = table.choices(d for d in table.dimensions if d != origin)
        raise notes.ask("destination", reason, others)
    if not (origin and destination):
        given = [found for found in (origin, destination) if found]
        pair = region_pair(table, given) or pair_by_position(table, notes)
        if not pair:
            sided = (len(table.labels(d)) for d in table.dimensions if side(d.name))
            check_regions(max(sided, default=0), notes)
            notes.offer("destination", notes.given("destination") or None, "", table.choices())
            raise notes.ask(
                "destination" if origin else "origin",
                "No two columns, nor the rows and the header, name the same regions. "
                "Is it a table of moves, and not of populations?",
                table.choices(),
                "" if given else f", and {notes.flag('destination')} likewise",
            )
        if given:
            other = pair[pair[0] == given[0]]
            origin, destination = origin or other, destination or other
        else:
            settle = direction_of_matrix if pair[1].kind == "header" else direction_of_columns
            origin, destination = settle(table, pair[0], pair[1], notes)
    if "header" not in (origin.kind, destination.kind):
        reason = f"Moves go from {origin.described} to {destination.described}."
        notes.offer("origin", origin.title, reason, table.choices())
        notes.offer("destination", destination.title, "", table.choices())
        notes.add(f"{reason} To change this: {notes.flag('origin', destination.title)}.")
        if notes.given("direction"):
            unused, instead = notes.flag("direction"), notes.flag("origin")
            notes.add(f"It is no matrix, so {unused} has no effect; use {instead}.")
    table.roles |= {origin: "origin", destination: "destination"}
    return origin, destination


def renamed(labels: list[str], notes: Notes) -> Naming:
    """For each label its name: as the user renamed it, or its first spelling without an affix."""
    new = {folded(old): name for old, name in notes.pairs("rename")}
    spellings: dict[str, str] = {}
    found = {}
    for label, plain in zip(labels, names.without_affix(labels)[0], strict=True):
        name = (new.get(folded(label)) or new.get(folded(plain)) or plain) if new else plain
        key = name.lstrip("0") if name.isdecimal() else folded(name)  # spreadsheets drop zeros
        found[label] = spellings.setdefault(key, name)
    return found


def regions_of(table: Table, origin: Dimension, destination: Dimension, notes: Notes) -> Aliases:
    """The regions with all their labels. Drops the cells of others, and renames the rest."""
    # The dimension that changes more slowly lists the regions in the table's own order.
    changes = {d: np.count_nonzero(np.diff(table.dimensions[d])) for d in (origin, destination)}
    pair = sorted(changes, key=lambda d: (d.kind == "header", changes[d]))
    count = max(len(table.labels(d)) for d in pair)
    check_regions(count, notes, slack=notes.limits.regions + 20)
    aliases = _aliases_of(table, pair, not (notes.given("origin") or notes.given("destination")))
    sides = [renamed(table.labels(d), notes) for d in pair]
    if given := notes.given("rename"):
        notes.offer("rename", given, "Names were changed as you asked.")
    _drop_excluded(sides, aliases, notes)
    drop_totals(sides, aliases, notes)
    is_matrix = pair[1].kind == "header"
    sides = _under_common_names(*sides, is_matrix=is_matrix, notes=notes)
    down, across = (unique(side.values()) for side in sides)
    regions: Aliases = {name: [] for name in down + across}
    for naming, other in zip(sides, aliases, strict=True):
        for label, name in naming.items():
            regions[name] += [label, *other[label]]
    if is_matrix:
        dropped = outside_matrix(table, pair[1], sides[1], down, notes)
    else:
        dropped = on_one_side(down, across, regions, notes)
    regions = {name: labels for name, labels in regions.items() if name not in dropped}
    _drop_unlabelled(table, pair, notes)
    for dimension, naming in zip(pair, sides, strict=True):
        kept = {label: name for label, name in naming.items() if name in regions}
        table.rename(dimension, kept | {"": ""})
    return regions


def _under_common_names(*sides: Naming, is_matrix: bool, notes: Notes) -> list[Naming]:
    down, across = (unique(side.values()) for side in sides)
    same = names.matched(across, down, typos=is_matrix)
    if not same and min(len(down), len(across)) > 1:
        raise DataError(
            f"Origins and destinations have no name in common: {listed(down, 2)} against "
            f"{listed(across, 2)}. Name other columns with {notes.flag('origin')} and "
            f"{notes.flag('destination')}."
        )
    loose = [(label, name) for side in sides for label, name in side.items() if name not in label]
    loose += [(one, other) for one, other in same.items() if one != other]
    note_same(loose, notes)
    plain = {other: one for one, other in same.items() if names.is_better(one, other)}
    same = {one: plain.get(other, other) for one, other in same.items()}
    return [
        {label: new.get(name, name) for label, name in side.items()}
        for side, new in zip(sides, (plain, same), strict=True)
    ]


def note_same(pairs: list[tuple[str, str]], notes: Notes) -> None:
    if texts := dict.fromkeys(f"{one} = {other}" for one, other in pairs):
        notes.add(f"Names taken for the same region: {listed(texts)}.")


def _drop_unlabelled(table: Table, pair: list[Dimension], notes: Notes) -> None:
    """A row with no label at all is a total, or padding."""
    one, other = (table.dimensions[dimension] for dimension in pair)
    unlabelled = (one == 0) & ((other == 0) | (pair[1].kind == "header"))
    if (unlabelled & (table.cells > 0)).any():
        notes.add(f"Row {table.places[unlabelled.argmax(), 1] + 1} has no label; left out.")
    table.keep(~unlabelled)


def _drop_excluded(sides: list[Naming], aliases: list[Aliases], notes: Notes) -> None:
    unwanted = {folded(name): name for name in items(notes.given("exclude"))}
    if not unwanted:
        return
    met: set[str] = set()
    for found, other in zip(sides, aliases, strict=True):
        for label, name in list(found.items()):
            if hits := unwanted.keys() & map(folded, (label, name, *other[label])):
                met |= hits
                del found[label]
    if unmet := [name for key, name in unwanted.items() if key not in met]:
        reason = f"names {listed(unmet)}, but it has no such region"
        raise DataError(f"{notes.flag('exclude')} {reason}.")
    notes.decide("exclude", notes.given("exclude"), f"Left out: {listed(unwanted.values())}.")


def without_sums(
    values: Values, pair: tuple[Dimension, Dimension], regions: list[str], notes: Notes
) -> list[str]:
    """Without those that no cell is left for, and those that are sums of others."""
    table = values.table
    present = {label for side in pair for label in table.labels(side)}
    regions = [name for name in regions if name in present]
    check_size(1, 1, size := len(regions), notes)
    flat = table.indices(pair[0], regions) * size + table.indices(pair[1], regions)
    pooled = np.bincount(flat, np.nan_to_num(values.unchecked()).clip(0), size**2).astype(float)
    pooled, kept = pooled.reshape(size, size), np.ones(size, dtype=bool)
    while kept.sum() > 2 and (found := summed_regions(pooled[kept][:, kept])):
        totals = np.flatnonzero(kept)[found]
        if not notes.leaves_out([regions[k] for k in totals], "as sums of other regions"):
            break
        kept[totals] = False
    regions = list(compress(regions, kept))
    if suspects := list(filter(words.is_summary, regions)):
        if not notes.given("totals"):
            reason = f"{listed(suspects)} may be a total, but is not the sum of other regions."
            raise notes.ask("totals", reason)
        if notes.leaves_out(suspects, "as totals"):
            return [name for name in regions if name not in suspects]
    return regions


def _aliases_of(table: Table, pair: list[Dimension], prefer_names: bool) -> list[Aliases]:
    """Tables often give a region by code and by name. Namesakes become 'name (code)'."""
    synonyms = {d: _synonyms(table, d, pair) for d in pair}
    if prefer_names:
        _use_names(table, synonyms)
    _tell_namesakes_apart(table, synonyms)
    return [_aliases(table, d, synonyms[d]) for d in pair]


def _synonyms(table: Table, dimension: Dimension, pair: list[Dimension]) -> list[Dimension]:
    """The other columns whose labels go nearly one to one with those of `dimension`."""
    ids, ours, found = table.dimensions[dimension], side(dimension.name), []
    for other, theirs in table.dimensions.items():
        if other.kind != "column" or other in pair or other in table.roles:
            continue
        if ours and side(other.name) not in (ours, None):
            continue
        few, many = sorted(len(distinct(each)) for each in (ids, theirs))
        pairings = len(np.unique(ids * len(table.book.texts) + theirs))
        same_side = bool(ours) and side(other.name) == ours
        finer = pairings == many == len(distinct(theirs))
        one_to_one = pairings <= (1.5 if pairings == many else 1.1) * few
        if few > 1 and (one_to_one or (same_side and finer)):
            found.append(other)
    return found


def _is_code(table: Table, dimension: Dimension) -> bool:
    labels = table.labels(dimension)
    return sum(bool(re.fullmatch(r"[A-Z]*\d\w*", label)) for label in labels) > len(labels) / 2


def _use_names(table: Table, synonyms: dict[Dimension, list[Dimension]]) -> None:
    """Where both sides have names that agree, they take the place of the codes."""
    named = {d: t for d, found in synonyms.items() for t in found if not _is_code(table, t)}
    if len(named) < 2 or not all(_is_code(table, d) for d in named):
        return
    known = _pairings(table, {name: code for code, name in named.items()})
    if len({code for _, code in known}) == len(known) and all(name for name, _ in known):
        ids = table.dimensions
        for code, name in named.items():
            ids[code], ids[name] = ids[name], ids[code]


def _pairings(table: Table, codes: dict[Dimension, Dimension]) -> set[tuple[int, int]]:
    ids, size = table.dimensions, len(table.book.texts)
    keys = np.unique([ids[name] * size + ids[code] for name, code in codes.items()])
    return {divmod(key, size) for key in keys.tolist()}


def _tell_namesakes_apart(table: Table, synonyms: dict[Dimension, list[Dimension]]) -> None:
    codes = {d: t for d, found in synonyms.items() for t in found[::-1] if _is_code(table, t)}
    if len(codes) < 2 or any(_is_code(table, d) for d in codes):
        return
    known, texts = _pairings(table, codes), table.book.texts
    times = Counter(name for name, _ in known)
    if len(known) > 1.5 * len(times):
        return  # the two sides number their regions differently
    for name, number in known:
        for dimension, code in codes.items() if times[name] > 1 else ():
            cells = (table.dimensions[dimension] == name) & (table.dimensions[code] == number)
            table.dimensions[dimension][cells] = table.book.id(f"{texts[name]} ({texts[number]})")


def _aliases(table: Table, dimension: Dimension, synonyms: list[Dimension]) -> Aliases:
    ids, first = np.unique(table.dimensions[dimension], return_index=True)
    texts = table.book.texts
    return {
        texts[i]: [texts[table.dimensions[synonym][cell]] for synonym in synonyms]
        for i, cell in zip(ids.tolist(), first.tolist(), strict=True)
    }
