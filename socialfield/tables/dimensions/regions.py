"""Make one list of regions of the labels of the origins and the destinations."""

import re
from collections import Counter
from itertools import filterfalse, product

import numpy as np

from socialfield.errors import DataError
from socialfield.tables.files.book import distinct
from socialfield.tables.labels import names, words
from socialfield.tables.labels.names import Aliases, Naming, folded, unique
from socialfield.tables.labels.scales import is_worded_scale
from socialfield.tables.labels.words import side
from socialfield.tables.layouts.table import Dimension, Table
from socialfield.tables.notes import Notes, listed, quoted
from socialfield.tables.options import items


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


def regions_of(
    table: Table, origin: Dimension, destination: Dimension, notes: Notes, of_people: bool = False
) -> Aliases:
    """The regions with all their labels. Drops the cells of others, and renames the rest.

    A list `of_people` has no totals.
    """
    # The dimension that changes more slowly lists the regions in the table's own order.
    changes = {d: np.count_nonzero(np.diff(table.dimensions[d])) for d in (origin, destination)}
    pair = sorted(changes, key=lambda d: (d.kind == "header", changes[d]))
    count = max(len(table.labels(d)) for d in pair)
    notes.check_regions(count, slack=notes.limits.regions + 20)
    aliases = _aliases_of(table, pair, not (notes.given("origin") or notes.given("destination")))
    sides = [renamed(table.labels(d), notes) for d in pair]
    if given := notes.given("rename"):
        notes.offer("rename", given, "Names were changed as you asked.")
    _drop_excluded(sides, aliases, notes)
    is_matrix = pair[1].kind == "header"
    if not of_people:
        alone = (table.dimensions[origin] == 0) | (table.dimensions[destination] == 0)
        in_margin = [table.book.labels(table.dimensions[d][alone]) for d in pair]
        _drop_totals(sides, aliases, None if is_matrix else {*in_margin[0], *in_margin[1]}, notes)
    sides = _under_common_names(*sides, is_matrix=is_matrix, notes=notes)
    down, across = (unique(side.values()) for side in sides)
    regions: Aliases = {name: [] for name in down + across}
    for naming, other in zip(sides, aliases, strict=True):
        for label, name in naming.items():
            regions[name] += [label, *other[label]]
    if is_matrix:
        dropped = _outside_matrix(table, pair[1], sides[1], down, notes)
    else:
        dropped = _outside_long_table(down, across, regions, notes)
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
        notes.add(f"Names taken for the same {notes.noun}: {listed(texts)}.")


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
        reason = f"names {listed(unmet)}, but it has no such {notes.noun}"
        raise DataError(f"{notes.flag('exclude')} {reason}.")
    notes.decide("exclude", notes.given("exclude"), f"Left out: {listed(unwanted.values())}.")


def _aliases_of(table: Table, pair: list[Dimension], prefer_names: bool) -> list[Aliases]:
    """Tables often give a region by code and by name. Namesakes become 'name (code)'."""
    synonyms = {d: _synonyms(table, d, pair) for d in pair}
    if prefer_names:
        _use_names(table, synonyms)
    _tell_namesakes_apart(table, synonyms)
    ids, texts, aliases = table.dimensions, table.book.texts, []
    for d, others in synonyms.items():
        firsts = np.unique(ids[d], return_index=True)[1].tolist()
        aliases.append({texts[ids[d][k]]: [texts[ids[x][k]] for x in others] for k in firsts})
    return aliases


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


def _outside_matrix(
    table: Table, header: Dimension, naming: Naming, down: list[str], notes: Notes
) -> list[str]:
    """The names in its margins that are no regions. `naming` is the header's; `down` the rows."""
    ids, _, top = table.top
    across = unique(naming.values())
    if astray := sorted(set(table.book.labels(ids[top.header[-1:]])) & set(down) - set(across)):
        raise DataError(
            f"{quoted(astray[0])} is in the header, but not above plain numbers. If the header "
            "is shifted, give every row a cell for each column, the diagonal included; else use "
            f"{notes.flag('exclude', astray[0])}."
        )
    dropped = _unpaired(down, across, notes)
    dropped += _under_other_heading(table, header, naming, dropped, notes)
    table.keep(table.dimensions[header] > 0)
    return dropped


def _unpaired(down: list[str], across: list[str], notes: Notes) -> list[str]:
    """The labels that only the rows have, or only the columns."""
    shared = set(down) & set(across)
    rows, columns = _places(down, shared), _places(across, shared)
    if notes.given("unpaired") == "keep":
        notes.decide("unpaired", "keep", "Rows without a column were kept, and the reverse.")
        return []
    suspects = (filterfalse(words.is_outside, each) for each in (rows, columns))
    for row, column in product(*suspects):
        inner = all(0 < place < len(shared) for place in (rows[row], columns[column]))
        if inner or rows[row] == columns[column]:
            reason = f"The row {quoted(row)} has no column, and the column {quoted(column)} no row."
            or_not = (
                f" if they are one {notes.noun}, or {notes.flag('exclude', f'{row}; {column}')}"
            )
            raise notes.ask(
                "rename", reason, [notes.with_item("rename", f"{column}={row}")], or_not
            )
    if rows or columns:
        reason = f"Left out, as only a row or only a column: {listed([*rows, *columns])}."
        notes.decide("unpaired", "drop", reason)
    return [*rows, *columns]


def _places(labels: list[str], shared: set[str]) -> dict[str, int]:
    """For each label that is not shared, how many shared ones come before it."""
    before = np.cumsum([label in shared for label in labels]).tolist()
    return {label: n for label, n in zip(labels, before, strict=True) if label not in shared}


def _under_other_heading(
    table: Table, across: Dimension, found: Naming, dropped: list[str], notes: Notes
) -> list[str]:
    """Regions under a heading such as 'Abroad', beside columns that have no row."""
    above = table.headers(across.place + 1)
    if not above or notes.given("totals") == "keep":
        return []
    for heading in filter(words.ELSEWHERE.within, table.labels(above[0])):
        labels = table.book.labels(table.dimensions[across][table.having(above[0], [heading])])
        under = [found[label] for label in labels if label in found]
        inside = [name for name in under if name not in dropped]
        if 0 < len(inside) < len(under) / 2:
            reason = f"Left out, since under the heading {quoted(heading)}: {listed(inside)}."
            notes.decide("totals", "drop", reason)
            return inside
    return []


def _outside_long_table(
    ours: list[str], theirs: list[str], aliases: Aliases, notes: Notes
) -> list[str]:
    """The names of a long table to leave out: those like 'Abroad' that are on one side only."""
    shared, everyone = set(ours) & set(theirs), unique(ours + theirs)
    lone = [name for name in everyone if name not in shared]
    vouched = {name for _, name in notes.pairs("rename")}
    is_scale = is_worded_scale(everyone)  # 'Very likely' is no slip for 'Very unlikely'
    for name in [name for name in lone if name not in vouched and not is_scale][:50]:
        if near := names.misspelt([name], [other for other in everyone if other != name]).get(name):
            reason = f"{quoted(name)} is on one side only, and looks like {quoted(near)}."
            among = [notes.with_item("rename", f"{name}={each}") for each in (near, name)]
            raise notes.ask("rename", reason, among)
    dropped = [name for name in lone if any(map(words.ELSEWHERE.within, aliases[name]))]
    if dropped and not notes.leaves_out(dropped, "since they are on one side only"):
        dropped = []
    hint = f"To leave them out: {notes.flag('exclude')}."
    if vague := [name for name in everyone if name in shared and words.ELSEWHERE.within(name)]:
        notes.add(f"Kept as {notes.noun}s: {listed(vague)}. {hint}")
    if kept := [name for name in lone if name not in dropped]:
        notes.add(f"Only origins or only destinations: {listed(kept)}. {hint}")
    return dropped


def _drop_totals(
    sides: list[Naming], aliases: list[Aliases], in_margin: set[str] | None, notes: Notes
) -> None:
    """'Total agreement' on both sides stays, to be judged by its numbers. So do 'All' and 'Both',
    unless they are `in_margin` of a long table, or on one side of a matrix."""
    on_both = set(map(folded, sides[0].values())) & set(map(folded, sides[1].values()))

    def may_be_an_answer(label: str, name: str) -> bool:
        is_inside = folded(name) in on_both if in_margin is None else label not in in_margin
        return is_inside and words.ALSO_AN_ANSWER.whole(name)

    totals = [
        (found, label)
        for found, other in zip(sides, aliases, strict=True)
        for label, name in found.items()
        if any(map(words.is_summary, (name, *other[label])))
        and not may_be_an_answer(label, name)
        and (folded(name) not in on_both or any(map(words.is_only_summary, (name, *other[label]))))
    ]
    if totals and notes.leaves_out([label for _, label in totals], "as totals"):
        for found, label in totals:
            del found[label]
