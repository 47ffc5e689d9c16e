"""Whether a header speaks of origins or of destinations."""

import re
from typing import Literal

from socialfield.fitting.reading.words import Words, spaced

Side = Literal["origin", "destination"]

_ORIGIN = Words(
    r"""orig origin origins origine origen origem origin(?:id|code|name|state|region) source src
    sender sending previous prev former before old ago last_residence y1 departure depart
    herkunft* fortzug* wegzug* quell(?:ort|land|gebiet|kreis)* vertrek* herkomst* provenance
    provenienza procedencia anterieure? precedente? anterior partenza cancellazione utflytt*
    fraflytt* lahto* pochodzeni* poprzedni* wymeldowani* outla out_la father* dcran ^o$
    ursprung* abgangs* ancien(?:ne)?s? fra(?:kommune|region|land)* from(?:reg|id|code|state)*"""
)
_DESTINATION = Words(
    r"""dest destination* destinazione destino dst target receiver receiving current next after
    ^new$ new_(?:region|state|residence|party) y2 arrival arrivee ziel* zuzug* vestiging*
    bestemming* actuel(?:le)? actual attuale arrivo iscrizione inflytt* til+flytt* tulo*
    docelow* obecn* zameldowani* inla in_la sons? ^d$
    zugangs* nouvelle_(?:region|residence) til(?:kommune|region|land)* to(?:reg|id|code|state)"""
)
_FROM = Words(
    "from von ^aus ^van ^de$ ^da$ ^z$ depuis desde fran fra ^uit ^od$ mista odkud honnan откуда απο"
)
_TO = Words("to into nach naar ^a$ ^do$ vers hacia hasta ^para till til mihin ^kam$ hova куда προσ")
# These name a side only where the other column has their counterpart.
_COUNTERPARTS = [
    (Words(origin), Words(destination))
    for origin, destination in (
        ("o$ i$", "d$ j$"),
        ("start begin first initial", "end last final"),
        ("home residence wohnort", "work workplace arbeitsort"),
        ("birth geburts* naissance nacimiento nascita", "residence wohn* residencia residenza"),
        ("exporter", "importer"),
        ("lag lagged", "^(?!lag)* lead"),
    )
]


def side(text: str) -> Side | None:
    """The side that a header names, if only one. Nouns outrank 'from' and 'to'."""
    for origin, destination in ((_ORIGIN, _DESTINATION), (_FROM, _TO)):
        leaves, arrives = origin.within(text), destination.within(text)
        if leaves or arrives:
            return None if leaves and arrives else "origin" if leaves else "destination"
    return None


def in_order(one: str, other: str) -> bool:
    """Whether two headers are an origin's and a destination's, as 'home' and 'work' are."""
    # Var1 and Var2, vote_2016 and vote_2020, or t-1 and t.
    ours, theirs = (
        re.fullmatch(r"(.*?)(?:(?<=[tT])([-+]\d)|(\d{0,4}))", x[:200]) for x in (one, other)
    )
    if (
        ours
        and theirs
        and ours[1] == theirs[1]
        and (ours[2] or theirs[2] or (ours[3] and theirs[3]))
    ):
        return int(ours[2] or ours[3] or 0) < int(theirs[2] or theirs[3] or 0)
    return any(a.within(one) and b.within(other) and not a.within(other) for a, b in _COUNTERPARTS)


def first_side(text: str) -> Side | None:
    """For a corner such as 'from / to', the side that is named first."""
    sides = [found for part in re.split(r"[\\/|\n]", text) if (found := side(part))]
    if sides:
        return sides[0]
    sides = [found for word in spaced(text).split() if (found := side(word))]
    return sides[0] if len(set(sides)) > 1 else None
