"""From the labels of origins and destinations to one list of regions."""

import numpy as np

from socialfield.fitting.reading import names, outsiders
from socialfield.fitting.reading.checks import check_regions
from socialfield.fitting.reading.codes import Aliases, aliases_of
from socialfield.fitting.reading.journal import Journal, listed, quoted
from socialfield.fitting.reading.names import folded
from socialfield.fitting.reading.outsiders import Naming
from socialfield.fitting.reading.table import Dimension, Table


def renamed(labels: list[str], journal: Journal) -> Naming:
    """Without a common affix, and as the user or the table first spells it."""
    new = {folded(old): name for old, name in journal.pairs("rename")}
    spellings: dict[str, str] = {}
    found = {}
    for label, plain in zip(labels, names.without_affix(labels)[0], strict=True):
        name = (new.get(folded(label)) or new.get(folded(plain)) or plain) if new else plain
        key = name.lstrip("0") if name.isdecimal() else folded(name)  # spreadsheets drop zeros
        found[label] = spellings.setdefault(key, name)
    return found


def regions_of(
    table: Table, origin: Dimension, destination: Dimension, journal: Journal
) -> Aliases:
    """The regions with all their labels. Drops the cells of others, and renames the rest."""
    # The dimension that changes more slowly lists the regions in the table's own order.
    pair = sorted((origin, destination), key=lambda d: _changes(table, d))
    count = max(len(table.labels(d)) for d in pair)
    check_regions(count, journal, slack=journal.limits.regions + 20)
    aliases = aliases_of(table, pair, not (journal.given("origin") or journal.given("destination")))
    sides = [renamed(table.labels(d), journal) for d in pair]
    if given := journal.given("rename"):
        journal.offer("rename", given, "Names were changed as you asked.")
    outsiders.drop_excluded(sides, aliases, journal)
    outsiders.drop_totals(sides, aliases, journal)
    is_matrix = pair[1].kind == "header"
    sides = _under_common_names(*sides, is_matrix=is_matrix, journal=journal)
    down, across = (list(dict.fromkeys(side.values())) for side in sides)
    regions: Aliases = {name: [] for name in down + across}
    for side, other in zip(sides, aliases, strict=True):
        for label, name in side.items():
            regions[name] += [label, *other[label]]
    if is_matrix:
        if astray := sorted(_lowest_header(table) & set(down) - set(across)):
            raise journal.error(
                f"{quoted(astray[0])} is in the header, but not above numbers. If the header is "
                "shifted, give every row a cell for each column, the diagonal included; else use "
                f"{journal.flag('exclude', astray[0])}."
            )
        dropped = outsiders.outside_matrix(down, across, journal)
        dropped += outsiders.under_other_heading(table, pair[1], sides[1], dropped, journal)
        table.keep(table.dimensions[pair[1]] > 0)
    else:
        dropped = outsiders.strangers(down, across, regions, journal)
    regions = {name: labels for name, labels in regions.items() if name not in dropped}
    _relabel(table, dict(zip(pair, sides, strict=True)), set(regions), journal)
    return regions


def _under_common_names(*sides: Naming, is_matrix: bool, journal: Journal) -> list[Naming]:
    down, across = (list(dict.fromkeys(side.values())) for side in sides)
    same = names.matched(across, down, typos=is_matrix)
    if not same and min(len(down), len(across)) > 1:
        raise journal.error(
            f"Origins and destinations have no name in common: {listed(down, 2)} against "
            f"{listed(across, 2)}. Name other columns with {journal.flag('origin')} and "
            f"{journal.flag('destination')}."
        )
    loose = [(label, name) for side in sides for label, name in side.items() if name not in label]
    loose += [(one, other) for one, other in same.items() if one != other]
    note_same(loose, journal)
    plain = {other: one for one, other in same.items() if names.is_better(one, other)}
    same = {one: plain.get(other, other) for one, other in same.items()}
    return [
        {label: new.get(name, name) for label, name in side.items()}
        for side, new in zip(sides, (plain, same), strict=True)
    ]


def note_same(names: list[tuple[str, str]], journal: Journal) -> None:
    if texts := dict.fromkeys(f"{one} = {other}" for one, other in names):
        journal.note(f"Names taken for the same region: {listed(texts)}.")


def _lowest_header(table: Table) -> set[str]:
    index, layout = next(iter(table.layouts.items()))
    return set(table.book.labels(table.book.sheets[index].ids[layout.blocks[0].header[-1:]]))


def _changes(table: Table, dimension: Dimension) -> tuple[bool, int]:
    return dimension.kind == "header", int(np.count_nonzero(np.diff(table.dimensions[dimension])))


def _relabel(
    table: Table, found: dict[Dimension, Naming], regions: set[str], journal: Journal
) -> None:
    ids = {
        dimension: {label: table.book.id(name) for label, name in named.items() if name in regions}
        for dimension, named in found.items()
    }
    for dimension in found:
        table.dimensions[dimension] = table.indices(dimension, ids[dimension] | {"": 0})
    one, other = (table.dimensions[dimension] for dimension in found)
    # A row with no label at all is a total, or padding.
    unlabelled = (one == 0) & ((other == 0) | any(d.kind == "header" for d in found))
    if (unlabelled & (table.cells > 0)).any():
        journal.note(f"Row {table.places[unlabelled.argmax(), 1] + 1} has no label; left out.")
    table.keep((one >= 0) & (other >= 0) & ~unlabelled)
