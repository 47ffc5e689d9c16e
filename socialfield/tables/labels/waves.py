"""What headers and labels say of when a question was asked: 'before', 'Round 2', 'Vote 2021'."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import reduce
from operator import and_

import numpy as np

from socialfield.tables.labels import dates, tenses, words
from socialfield.tables.labels.words import SIDES, Side, Words, spaced

WAVE = Words(
    """waves? rounds? attempt session phase stage occasion timepoint time_?point time week day when
    poll survey measurement visit welle runde versuch zeitpunkt messzeitpunkt vague tour ola ronda
    ronde meting ondata"""
)
_STAGES = [
    Words("baseline start begin* initial* first 1st anfang erste[rs]? debut inicio"),
    words.BEFORE,
    Words("mid middle midterm during second 2nd mitte zweite[rs]? pendant durante"),
    Words("third 3rd dritte[rs]?"),
    words.AFTER,
    Words("end endline final last ende fin"),
    Words("follow(?:_?up)? delayed later"),
]
_QUESTION = re.compile(
    r"(?:q|question|item|frage|f|v|var|x|col|column|spalte|pregunta|response|antwort) ?\d"
)
_LAGGED = re.compile(r"t ?[-+] ?\d$", re.I)  # in 't-1' the number counts backwards


def stage(text: str) -> int | None:
    """The place of a word such as 'before' or 'follow-up'. Those two outrank 'start' and 'end'."""
    found = [k for k, each in enumerate(_STAGES) if each.within(text)]
    sure = [k for k in found if _STAGES[k] in (words.BEFORE, words.AFTER)] or found
    return sure[0] if len(sure) == 1 else None


def says_when(text: str) -> bool:
    return stage(text) is not None or bool(tenses.phrases(text))


def sides(one: str, other: str) -> tuple[Side | None, Side | None]:
    """What two headers name, each beside the other: 'current' is an origin beside 'next'."""
    named = words.side(one), words.side(other)
    if set(named) == SIDES:
        return named
    if (times := tenses.days_from_now([one, other])) is None:
        usual = {"origin": _STAGES.index(words.BEFORE), "destination": _STAGES.index(words.AFTER)}
        pairs = zip(_stages([one, other]), named, strict=True)
        ranks = [usual[side] if rank is None and side else rank for rank, side in pairs]
        times = [rank for rank in ranks if rank is not None]
        if named[0] == named[1] or len(set(times)) < 2:
            return named
    if not times:
        return None, None
    return ("origin", "destination") if times[0] < times[1] else ("destination", "origin")


def _stages(texts: Sequence[str]) -> list[int | None]:
    """'Last' is the end only beside a start. Otherwise it may be the time before this one."""
    found = list(map(stage, texts))
    return found if 0 in found else [stage(re.sub(r"\blast\b", "", spaced(x))) for x in texts]


def topic(header: str) -> str:
    """What a header says beside its time: the same for 'Q1 before' and 'Q1 (after)'."""
    text = spaced(header)
    for phrase in tenses.phrases(header):
        text = f" {text} ".replace(f" {phrase} ", " ")
    found = re.sub(r"(?<!\d)(?:19|20)\d\d(?!\d)|(?<=follow) up", "", text).split()
    return " ".join(word for word in found if not _is_time(word))


def unnumbered(header: str) -> str:
    """The same for 'Round 1' and 'Round 2'."""
    return re.sub(r"\d+", "", spaced(header))


def _is_time(word: str) -> bool:
    return stage(word) is not None or bool(words.side(word)) or _is_season(word)


def _is_season(text: str) -> bool:
    return words.SEASON.within(text) or words.CALENDAR.within(text)


def in_turn(headers: Sequence[str]) -> list[int] | None:
    """The headers' indices in the order of time, or None if they do not tell it."""
    given = list(range(len(headers)))
    same_topic = len(set(map(topic, headers))) == 1
    # Only the words in which they differ tell: a question may itself hold 'after' or 'start'.
    bags = [Counter(spaced(header).split()) for header in headers]
    common = reduce(and_, bags)
    own = [" ".join(bag - common) for bag in bags]
    is_numbered = len(set(map(unnumbered, headers))) == 1
    numbers = [re.findall(r"\d{1,9}", text) for text in own]
    is_question = any(_QUESTION.fullmatch(spaced(text)) for text in (*headers, *own))
    stages, days = _stages(own), tenses.days_from_now(headers)
    if days is not None and set(map(words.side, own)) != SIDES:
        return sorted(given, key=days.__getitem__) if days else None
    if len(headers) == 2:
        first, second = sides(*own)
        if first != second and (same_topic or (first and second) or {*stages} != {None}):
            return given if first == "origin" or second == "destination" else given[::-1]
    for times in (
        stages,
        dates.starts_of(headers, exact=True) or [],
        [
            int(found[0]) if len(found) == 1 and is_numbered and not is_question else None
            for found in numbers
        ],
    ):
        known = [time for time in times if time is not None]
        if len(set(known)) == len(headers) and not any(map(_LAGGED.search, headers)):
            return sorted(given, key=known.__getitem__)
    if len(headers) == 2 and not is_question:
        for turn in (given, given[::-1]):
            if words.in_order(*(headers[k] for k in turn)):
                return turn
    # A school year runs from autumn to spring, so only the columns' own order can tell.
    return given if same_topic and all(map(_is_season, own)) else None


def in_time_order(labels: Sequence[str]) -> list[str]:
    """Waves by their words, dates or numbers, or else as they come."""
    if dates.may_be_turned(labels):
        starts = [
            [dates.start_of(x, month_first) or 0 for x in labels] for month_first in (False, True)
        ]
        if np.argsort(starts[0]).tolist() != np.argsort(starts[1]).tolist():
            return list(labels)
    turn = in_turn(labels) if len(labels) <= len(_STAGES) else None
    return [labels[k] for k in turn] if turn else dates.in_time_order(labels)
