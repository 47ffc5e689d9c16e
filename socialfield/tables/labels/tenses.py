"""Times that are told from today: 'last year', 'two weeks ago', 'now', 'next term'."""

import re
from collections.abc import Sequence
from itertools import combinations

from socialfield.tables.labels.words import BEFORE, Words, spaced

_DAYS = {
    "days?|tag(?:en?)?|jours?|dias?": 1,
    "weeks?|wochen?|semaines?|semanas?": 7,
    "months?|monat(?:en?)?|mois|mes(?:es)?": 30,
    "terms?|semesters?|semestres?": 150,
    "years?|jahr(?:en?|es)?|ans?|annees?|anos?": 365,
}
_NUMBERS = ["an?|one|eine?[mr]?|un[ea]?", "two|zwei|deux|dos", "three|drei|trois|tres"]
_UNIT = f"(?:{'|'.join(_DAYS)}|time|mal|fois|vez)"
_SOME = rf"(?:\d+|{'|'.join(_NUMBERS)}|four|five|six|ten)"
_THE = f"(?:(?:l|l[ae]|el)_)?(?:{_UNIT}_)?"
_PAST = Words(
    rf"""(?:\w+_{_UNIT}_)?ago (?:vor|il_y_a|hace)_\w+_{_UNIT} yesterday gestern hier ayer
    (?:last|past|previous|letzte*|vorige*|vergangene*)(?:_{_UNIT})? vorjahr* vorwoche
    {_THE}(?:dernier*|passee?|precedente?|pasad[oa]|anterior) then damals alors entonces"""
)
_PRESENT = Words(
    f"""now today current(?:ly)? present jetzt heute aktuell* derzeit* maintenant aujourd_?hui
    actuel* ahora hoy actual(?:mente)? (?:this|diese[mnrs]?|cet?|cette|est[ae])_{_UNIT}"""
)
_FUTURE = Words(
    rf"""(?:next|nachste*|kommende*)(?:_{_UNIT})? (?:in|dans|en|dentro_de)_{_SOME}_{_UNIT}
    {_THE}(?:prochaine?|proxim[oa]|que_viene)(?:_{_UNIT})? tomorrow morgen demain manana future
    zukunft* futur[eoa]? later spater plus_tard"""
)
_TENSES = ((_PAST, -1), (BEFORE, -1), (_PRESENT, 0), (_FUTURE, 1))


def phrases(text: str) -> dict[str, int]:
    """Those that tell a time, with -1 for the past, 0 for the present and 1 for the future."""
    return {phrase: sign for words, sign in _TENSES for phrase in words.found(text)}


def days_from_now(headers: Sequence[str]) -> list[int] | None:
    """Roughly. None unless each tells such a time, and empty if their order stays open."""
    found = [phrases(header) for header in headers]
    # A phrase that all have belongs to the question.
    own = [{x: sign for x, sign in f.items() if not all(x in g for g in found)} for f in found]
    if not all(own):
        return None
    if any(len(set(each.values())) > 1 for each in own):
        return []
    times = [(min(each.values()), max(map(_days, each))) for each in own]
    for (sign, days), (other_sign, other_days) in combinations(times, 2):
        if sign == other_sign and (sign * days * other_days == 0 or days == other_days):
            return []
    return [sign * (days or 1) for sign, days in times]


def _days(phrase: str) -> int:
    """14 for 'two weeks ago'. 0 if it does not say how long."""
    text = spaced(phrase)
    for unit, days in _DAYS.items():
        if found := re.search(rf"(\w+ )?\b(?:{unit})\b(?! (?:{'|'.join(_DAYS)})\b)", text):
            number = (found[1] or "").strip()
            if not re.search(r"^(?:vor|il|hace|in|dans|en|dentro) | ago$", text):
                return days
            worded = (k for k, names in enumerate(_NUMBERS, 1) if re.fullmatch(names, number))
            return days * (int(number) if number.isdecimal() else next(worded, 0))
    return 0
