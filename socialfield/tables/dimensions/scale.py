"""Whether the regions are places or answers, and their order if they form a scale."""

import re
from collections.abc import Sequence

from socialfield.errors import DataError
from socialfield.tables.labels import words
from socialfield.tables.labels.names import folded, unique
from socialfield.tables.labels.scales import OFF_SCALE, is_worded_scale, plain_order
from socialfield.tables.notes import Notes, listed
from socialfield.tables.options import item, items


def decide_noun(
    headings: Sequence[str], labels: Sequence[str], notes: Notes, is_survey: bool = False
) -> None:
    """Record what messages and sentences call the regions."""
    if is_worded_scale(labels) or any(map(words.ANSWER.within, [*headings, *labels[:20]])):
        usual = "answers"
    elif any(map(words.PLACE.within, headings)):
        usual = "regions"
    elif is_survey or any(words.BEFORE.within(x) or words.AFTER.within(x) for x in headings):
        usual = "answers"
    else:
        usual = "choices" if notes.given("order") else "regions"
    taken = notes.given("states") or usual
    notes.offer("states", taken, f"People move between {taken}.")


def order_of(
    regions: list[str], is_arranged: bool, scale: list[str] | None, notes: Notes
) -> tuple[str, ...] | None:
    """The regions along their scale. It asks only if the option `order` says that there is one.

    `is_arranged` says whether the table lists them in an order of its own, as a matrix does.
    `scale` is the order that the table declares, as an ordered categorical does.
    """
    given, plain = notes.given("order"), scale or plain_order(regions)
    if not given:
        return tuple(plain) if plain else None
    if given != "auto":
        order, why = _as_given(regions, notes), "as you asked"
    elif plain:
        order, why = plain, f"going by their {'categories' if scale else 'names'}"
    else:
        order, why = _as_listed(regions, is_arranged, notes), "as in the table"
    reason = f"The {notes.noun}s are in this order, {why}: {listed(order, 12)}."
    notes.offer("order", "; ".join(map(item, order)), reason, _choices(order))
    del notes.decisions["order"].alternatives["; ".join(map(item, order))]
    notes.add(f"{reason} To change this: {notes.flag('order')}.")
    return tuple(order)


def _choices(regions: list[str]) -> dict[str, str]:
    return {item(name): name for name in regions}


def _as_given(regions: list[str], notes: Notes) -> list[str]:
    text, known = notes.given("order"), {folded(name): name for name in regions}
    parts = items(text if ";" in text else text.replace(",", ";"))
    order = unique(known[key] for key in map(folded, parts) if key in known)
    if lacking := [name for name in regions if name not in order]:
        raise _ask(f"The order lacks {listed(lacking)}.", order + lacking, notes)
    if len(order) < len(parts):
        others = [
            part for k, part in enumerate(parts) if folded(part) not in known or part in parts[:k]
        ]
        notes.add(f"Passed over in the order, as not in the table or repeated: {listed(others)}.")
    return order


def _as_listed(regions: list[str], is_arranged: bool, notes: Notes) -> list[str]:
    if off := [name for name in regions if OFF_SCALE.within(name)]:
        without = notes.with_item("exclude", *off)
        notes.offer("order", None, "Or give it a place on the scale.", _choices(regions))
        or_else = f", or give it a place with {notes.flag('order')}"
        raise notes.ask("exclude", f"{listed(off)} has no place on a scale.", [without], or_else)
    # Programs sort the labels of a cross table, and that order says nothing.
    keys = [re.sub(r"\W", "", name.casefold()) for name in regions]
    is_sorted = keys == sorted(keys) or regions in (sorted(regions), sorted(regions, key=str.lower))
    if len(regions) > 2 and (is_sorted or not is_arranged):
        raise _ask(f"The names of the {notes.noun}s do not tell their order.", regions, notes)
    return regions


def _ask(reason: str, regions: list[str], notes: Notes) -> DataError:
    """An order is not offered as advice, since following a guess would give a wrong field."""
    notes.offer("order", None, reason, _choices(regions))
    return DataError(
        f"{reason} With {notes.flag('order')}, name them all from one end of the scale to the "
        f"other{', with semicolons between them' * notes.is_typed}: {listed(regions, 12)}."
    )
