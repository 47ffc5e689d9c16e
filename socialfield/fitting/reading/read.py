"""From files to counts."""

import csv
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import numpy as np

from socialfield.errors import DataError
from socialfield.fitting.counts import EVERYONE, Counts
from socialfield.fitting.reading.options import OPTIONS, checked
from socialfield.fitting.reading.outcome import Decision, Limits, Preview, Reading, Role, Source

LIMITS = Limits()


def read_tables(
    flows: Source, population: Source | None, options: Mapping[str, str], limits: Limits = LIMITS
) -> Reading:
    """Never raises for a bad file, and never touches the disk."""
    decisions: list[Decision] = []
    previews: list[Preview] = []

    def decide(name: str, default: str) -> str:
        taken, option = given.get(name, default), OPTIONS[name]
        reason = f"{option.label}: {option.choices[taken].lower()}."
        decisions.append(Decision(name, option.label, taken, dict(option.choices), reason))
        return taken

    def records(source: Source) -> list[dict[str, str]]:
        head, *rows = csv.reader(source.content.decode("utf-8-sig").splitlines())
        known: dict[str, Role] = {"year": "period", "origin": "origin", "region": "region"}
        known |= {"destination": "destination", "group": "group"}
        roles: list[Role] = [known.get(name, "count") for name in head]
        long = "destination" in roles or "region" in roles
        roles[0] = roles[0] if long else "origin"
        cells: list[list[tuple[str, Role]]] = [[(name, "header") for name in head]]
        cells += [list(zip(row, roles, strict=True)) for row in rows[:11]]
        previews.append(Preview(source.name, list(range(1, len(cells) + 1)), cells))
        if long:
            return [dict(zip(roles, row, strict=True)) for row in rows]
        keys = ["origin", "destination", "count"]
        if decide("direction", "rows-are-origins") != "rows-are-origins":
            keys = ["destination", "origin", "count"]
        return [
            dict(zip(keys, (row[0].strip(), name.strip(), cell), strict=True))
            for row in rows
            for name, cell in zip(head[1:], row[1:], strict=True)
        ]

    try:
        given, rows = checked(options), []
        rows = records(flows)
        names = dict.fromkeys(row[key] for key in ("origin", "destination") for row in rows)
        at = {name: i for i, name in enumerate(names)}
        periods = sorted({row.get("period", "1") for row in rows})
        groups = list(dict.fromkeys(row.get("group", EVERYONE) for row in rows))

        def place(row: dict[str, str]) -> tuple[int, int]:
            return groups.index(row.get("group", EVERYONE)), periods.index(row.get("period", "1"))

        shape = (len(groups), len(periods), len(at))
        moves = np.full((*shape, len(at)), 0.0 if decide("absent", "zero") == "zero" else np.nan)
        for row in rows:
            moves[*place(row), at[row["origin"]], at[row["destination"]]] = row["count"] or "nan"
        people = None
        if population:
            people = np.full(shape, np.nan)
            for row in records(population):
                people[*place(row), at[row["region"]]] = row["count"]
        elif (moves.diagonal(0, 2, 3) > 0).any() and decide("diagonal", "stayers") == "stayers":
            people = np.nansum(moves, axis=3)
        notes = tuple(decision.reason for decision in decisions)
        counts = Counts(tuple(at), tuple(periods), moves, people, tuple(groups), notes)
    except (ValueError, KeyError, csv.Error) as error:
        return Reading(None, f"{flows.name}: {error}", tuple(decisions), tuple(previews))
    return Reading(counts, "", tuple(decisions), tuple(previews))


def read_counts(
    flows: str | PathLike[str], population: str | PathLike[str] | None = None, **options: str | None
) -> Counts:
    """Read a table of moves, and one of populations. docs/tables.md lists the options."""
    people = None if population is None else _source(Path(population))
    reading = read_tables(_source(Path(flows)), people, checked(options))
    if reading.counts is None:
        raise DataError(reading.problem)
    return reading.counts


def _source(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            return Source(path.name, file.read(LIMITS.file_bytes + 1))
    except OSError as error:
        raise DataError(f"{path} cannot be read: {error.strerror}.") from None
