"""The reading notes: what the user asked for, and what was decided, while tables are read."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from socialfield.errors import DataError
from socialfield.tables.counts import MOST_CELLS, MOST_REGIONS, check_extent
from socialfield.tables.labels.names import folded
from socialfield.tables.options import OPTIONS, ROWS_ARE_PEOPLE, flag, item, items, picker, worded

Spell = Callable[[str, str, str], str]  # an option, its value and the regions' noun, for a message


class Decision(NamedTuple):
    """One way in which the tables were read, and the option that reads them otherwise."""

    option: str  # the keyword of `read_counts`; with hyphens, the flag of `socialfield fit`
    label: str  # in plain words, for a picker
    taken: str | None  # None if the files leave a doubt, which the user must settle
    alternatives: dict[str, str]  # every value that the option can have here, with its words
    reason: str


class Limits(NamedTuple):
    """What one reading may cost. A server passes lower ones."""

    file_bytes: int = 200_000_000
    unpacked_bytes: int = 400_000_000
    cells: int = 20_000_000  # rows x columns of one file, empty ones included
    regions: int = MOST_REGIONS
    counts: int = MOST_CELLS  # groups x periods x regions x regions


def quoted(text: str) -> str:
    """A user's text, cut short and with control characters escaped."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(texts: Iterable[str], most: int = 6) -> str:
    texts = list(texts)
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(map(quoted, texts[:most])) + rest


@dataclass(frozen=True)
class Notes:
    """The notes on one file. Those on moves and population share `decisions` and `lines`."""

    options: Mapping[str, str]
    limits: Limits
    file: str
    spell: Spell = flag
    is_population: bool = False
    regions: frozenset[str] = frozenset()  # those of the moves, folded
    decisions: dict[str, Decision] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)

    def of_population(self, file: str, regions: Iterable[str]) -> "Notes":
        return replace(self, file=file, is_population=True, regions=frozenset(map(folded, regions)))

    @property
    def noun(self) -> str:
        """What the regions are called: 'region', 'answer' or 'choice'."""
        found = self.decisions.get("states")
        return (found.taken if found and found.taken else "regions").removesuffix("s")

    @property
    def is_typed(self) -> bool:
        """Whether options are typed, and not picked on a page."""
        return self.spell is not picker

    def check_regions(self, count: int, slack: int = 0) -> None:
        """`slack` allows for labels that may turn out to be totals, or other spellings."""
        if count > (most := self.limits.regions) + slack:
            raise DataError(f"It has {count:,} {self.noun}s, and the limit is {most:,}.")

    def check_size(self, groups: int, periods: int, regions: int) -> None:
        self.check_regions(regions)
        if (cells := groups * periods * regions**2) > self.limits.counts:
            raise DataError(
                f"Groups x periods x regions x regions make {cells:,} counts, and the limit is "
                f"{self.limits.counts:,}. Use {self.flag('select')} to read a part."
            )
        check_extent(groups, periods, regions)

    def name(self, option: str) -> str:
        """The option's name for this file, such as population_sheet. Some serve both files."""
        own = "population_" + ("column" if option == "count" else option)
        return own if self.is_population and own in OPTIONS else option

    def given(self, option: str) -> str:
        return self.options.get(self.name(option), "")

    def flag(self, option: str, value: str = "") -> str:
        return self.spell(self.name(option), value, self.noun)

    def pairs(self, option: str) -> list[tuple[str, str]]:
        """The parts of an option such as 'a=b; c=d'."""
        text = self.given(option)
        parts = [part.partition("=") for part in items(text)]
        if not all(left and sign for left, sign, _ in parts):
            raise DataError(f"{self.flag(option)} must look like 'a=b; c=d', not {quoted(text)}.")
        return [(left.strip(), right.strip()) for left, _, right in parts]

    def with_item(self, option: str, *more: str) -> str:
        """The value of an option that is a list, with more items."""
        return "; ".join([*items(self.given(option)), *map(item, more)])

    def add(self, text: str) -> None:
        if (text := f"{self.file}: {text}") not in self.lines:
            self.lines.append(text)

    def offer(self, option: str, taken: str | None, reason: str, among: Iterable[str] = ()) -> None:
        """Record a choice for the pickers, without a note."""
        name = self.name(option)
        label, _, choices = worded(name, self.noun)
        rows = {"rows": ROWS_ARE_PEOPLE} if name == "count" and among else {}
        words = among if isinstance(among, dict) else {**choices, **rows}
        alternatives = {value: words.get(value, value) for value in among} or dict(words)
        if taken is not None:
            alternatives.setdefault(taken, taken)
        self.decisions[name] = Decision(name, label, taken, alternatives, reason)

    def decide(self, option: str, taken: str, reason: str, among: Iterable[str] = ()) -> None:
        """Record a choice, and note it with the flag that changes it."""
        before = self.decisions.get(self.name(option))
        if before and before.reason not in reason:
            self.lines[:] = [note for note in self.lines if before.reason not in note]
            reason = f"{before.reason} {reason}"
        self.offer(option, taken, reason, among)
        others = [key for key in self.decisions[self.name(option)].alternatives if key != taken]
        flags = " or ".join(self.flag(option, other) for other in others[:2])
        switch = flags if len(others) < 3 else self.flag(option)
        self.add(f"{reason} To change this: {switch}." if others else reason)

    def leaves_out(self, totals: list[str], why: str) -> bool:
        """Record that totals are left out, and say so, unless the user asked to keep them."""
        if self.given("totals") == "keep":
            self.offer("totals", "keep", f"Totals were kept as {self.noun}s.")
            return False
        self.decide("totals", "drop", f"Left out {why}: {listed(dict.fromkeys(totals))}.")
        return True

    def ask(self, option: str, reason: str, among: Iterable[str] = (), or_: str = "") -> DataError:
        """Record an open choice, and give the error that asks the user to settle it."""
        self.offer(option, None, reason, among)
        values = list(self.decisions[self.name(option)].alternatives)
        # A value is never cut short, since it could then not be followed.
        flags = " or ".join(self.flag(option, value) for value in values[:6] if len(value) < 2000)
        more = f" (of {len(values):,} choices)" if len(values) > 6 else ""
        return DataError(f"{reason} Settle it with {flags or self.flag(option)}{more}{or_}.")
