"""Open a file and find its table, on one sheet or on several alike."""

from collections.abc import Callable

from socialfield.errors import DataError
from socialfield.fitting.reading.book import Book
from socialfield.fitting.reading.flattening import joined, table_of
from socialfield.fitting.reading.journal import Journal, listed, quoted
from socialfield.fitting.reading.layout import layout_of
from socialfield.fitting.reading.names import folded
from socialfield.fitting.reading.periods import years_in
from socialfield.fitting.reading.table import Table


def table_in(book: Book, journal: Journal, is_wanted: Callable[[Table], bool]) -> Table:
    names = [sheet.name for sheet in book.sheets]

    def read(index: int) -> Table:
        return table_of(book, index, layout_of(book, book.sheets[index], journal))

    if given := journal.given("sheet"):
        keys = [*map(folded, names), *(str(k + 1) for k in range(len(names)))]
        if not book.separator and folded(given) in keys:
            index = keys.index(folded(given)) % len(names)
            journal.offer("sheet", names[index], f"Sheet {quoted(names[index])} was read.", names)
            return read(index)
        if book.separator:
            raise journal.error(f"It is text, and has no sheets for {journal.flag('sheet')}.")
        raise journal.doubt("sheet", f"It has no sheet {quoted(given)}.", names)
    filled = [index for index, sheet in enumerate(book.sheets) if sheet.ids.any()]
    if len(filled) == 1:
        return read(filled[0])
    tables = {}
    for index in filled:
        try:
            if is_wanted(table := read(index)):
                tables[names[index]] = table
        except DataError:
            continue  # a cover, or notes
    dated = {name: table for name, table in tables.items() if years_in(name)}
    tables = dated if len(dated) > 1 and _alike(dated) else tables
    if not tables:
        raise journal.doubt("sheet", "None of its sheets was recognised as the table.", names)
    if not _alike(tables):
        raise journal.doubt("sheet", "Several of its sheets could be the table.", tables)
    others = [names[index] for index in filled if names[index] not in tables]
    reason = f"Sheets read: {listed(tables)}." + (f" Left out: {listed(others)}." if others else "")
    journal.note(reason)
    if len(tables) == 1:
        journal.offer("sheet", next(iter(tables)), reason, names)
    return joined(list(tables.values()))


def _alike(tables: dict[str, Table]) -> bool:
    shapes = {
        tuple((d.kind, d.place, "" if years_in(d.name) else folded(d.name)) for d in t.dimensions)
        for t in tables.values()
    }
    return len(shapes) == 1
