"""Tables often give a region twice, by its code and by its name."""

import re
from collections import Counter

import numpy as np

from socialfield.tables.labels.names import Aliases
from socialfield.tables.labels.words import side
from socialfield.tables.layouts.table import Dimension, Table


def aliases_of(table: Table, pair: list[Dimension], prefer_names: bool) -> list[Aliases]:
    """For each label of both sides its other labels. Namesakes become 'name (code)'."""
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
        few, many = sorted(np.count_nonzero(np.bincount(each)) for each in (ids, theirs))
        pairings = len(np.unique(ids * len(table.book.texts) + theirs))
        same_side = bool(ours) and side(other.name) == ours
        finer = pairings == many == np.count_nonzero(np.bincount(theirs))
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
