"""What one column of a list holds, by its header and its cells."""

import re
from functools import cached_property

from socialfield.tables.files.cells import NUMBER, is_dash
from socialfield.tables.labels import dates, waves, words
from socialfield.tables.labels.names import folded
from socialfield.tables.labels.words import Words
from socialfield.tables.layouts.table import Dimension, Table

_NO_ANSWER = Words(
    """n_?[ad] na_?[nt] null missing blank empty absent skipped dropout dropped_out unanswered
    no_(?:answer|response|data|reply) not_(?:answered|asked|present) did_not_(?:answer|respond)
    k_a keine_(?:angabe|antwort) fehlt abwesend leer n_v sans_reponse non_reponse sin_respuesta
    ausente assente geen_antwoord afwezig"""
)
_ERROR = re.compile(r"[.?…]+|#[A-Z/0]+[!?]")
_CLOCK = re.compile(r"\d:\d\d")
_PROBES = 200


def gaps_among(labels: list[str]) -> list[str]:
    """The labels that stand for no answer. 'None' is an answer, except among numbers."""
    has_plus = any(set(label) == {"+"} for label in labels)
    gaps = [
        label
        for label in labels
        if not label[:1].isdigit()
        and (
            _NO_ANSWER.whole(label) or _ERROR.fullmatch(label) or (is_dash(label) and not has_plus)
        )
    ]
    worded = [label for label in labels if label not in gaps and not re.match(r"-?\d", label)]
    return gaps + (worded if worded in (["None"], ["x"], ["X"]) and len(labels) > 3 else [])


def _is_date(label: str) -> bool:
    """'5.3.2024' and 'Spring 2024' are, but not 'Greens 2024'."""
    is_named = words.SEASON.within(label) or words.CALENDAR.within(label)
    has_parts = is_named or len(re.findall(r"\d+", label[:50])) > 1
    return len(label) < 50 and has_parts and dates.start_of(label) is not None


def whole_number(label: str) -> str:
    """'3' for '3.0' and '3e+00'. Any other label stays as it is."""
    if not re.fullmatch(r"-?\d{1,9}(?:[.,]0{1,2}|(?:\.\d+)?[eE]\+?0?\d)", label):
        return label
    value = float(label.replace(",", "."))
    return str(int(value)) if value.is_integer() else label


class Column:
    """Each property is worked out when it is first needed, since a survey has many columns."""

    def __init__(self, table: Table, dimension: Dimension) -> None:
        self.table, self.dimension, self.name = table, dimension, dimension.name

    @cached_property
    def labels(self) -> list[str]:
        found = self.table.labels(self.dimension)
        gaps = set(gaps_among(found[:_PROBES]))
        return [label for label in found if label not in gaps]

    @cached_property
    def answers(self) -> frozenset[str]:
        """Its labels, folded."""
        return frozenset(folded(whole_number(label)) for label in self.labels[:2000])

    @cached_property
    def is_numeric(self) -> bool:
        book, probes = self.table.book, self.labels[:_PROBES]
        return sum(book.kinds[book.id(label)] == NUMBER for label in probes) > len(probes) / 2

    @cached_property
    def is_distinct(self) -> bool:
        """Whether nearly every row has a label of its own."""
        return len(self.labels) >= 0.8 * int((self.table.dimensions[self.dimension] > 0).sum())

    @cached_property
    def names_people(self) -> bool:
        """Whether it is headed 'id', 'Student' or 'Email address', and its cells bear that out."""
        if not words.PERSON.within(self.name):
            return False
        is_last = self.dimension == [d for d in self.table.dimensions if d.kind == "column"][-1]
        if self.is_numeric and words.may_count_people(self.name, is_last):
            return self.table.numbers_rows(self.dimension)
        if words.PERSON.whole(self.name):
            return len(self.labels) > 2
        timed = words.side(self.name) or waves.stage(self.name) is not None
        is_count = words.COUNT.within(self.name)
        return not (timed or is_count) and self.is_distinct

    @cached_property
    def is_dated(self) -> bool:
        probes = self.labels[:20]
        if self.is_numeric:
            return all(map(dates.is_year, probes))
        return bool(probes) and all(map(_is_date, probes))

    @cached_property
    def is_timestamp(self) -> bool:
        return self.is_dated and any(map(_CLOCK.search, self.labels[:20]))

    @cached_property
    def is_id(self) -> bool:
        """Whether it tells rows or people apart, so that it holds neither answers nor counts."""
        return self.names_people or self.is_timestamp or self.table.numbers_rows(self.dimension)

    @cached_property
    def is_wave(self) -> bool:
        if self.is_id or len(self.labels) < 2 or words.BIRTH.search(self.name):
            return False
        named = words.PERIOD.whole(self.name) or waves.WAVE.whole(self.name)
        few = self.labels[:8]
        staged = all(waves.says_when(x) or waves.WAVE.within(x) for x in few)
        staged = staged or all(re.fullmatch(r"[tTwW] ?\d", label) for label in few)
        return named or (staged and not self.is_distinct) or self.is_dated

    @cached_property
    def is_group(self) -> bool:
        return words.SEX.within(self.name) or words.GROUP.whole(self.name)

    @cached_property
    def is_trait(self) -> bool:
        """Whether it says who somebody is, or when they were asked."""
        kinds = (words.AGE, words.CLASS, words.FLAG)
        is_code = self.is_numeric and words.CODE.within(self.name) and not words.side(self.name)
        return self.is_group or self.is_wave or is_code or any(k.whole(self.name) for k in kinds)

    @cached_property
    def is_weight(self) -> bool:
        return self.is_numeric and words.WEIGHT.within(self.name)

    def shares_answers(self, other: "Column", least: int = 2) -> bool:
        fewer = min(len(self.answers), len(other.answers))
        return len(self.answers & other.answers) >= max(least, 0.3 * fewer)
