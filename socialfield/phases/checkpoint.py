"""The finished cells of a sweep on disk, so that it can resume.

After a heading, each line holds a checksum and some cells as JSON. The checksum covers the sweep's
identity too, so a line that is torn or belongs to another sweep is never taken.
"""

import hashlib
import json
import logging
import math
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from socialfield.models.sweeping import Cell
from socialfield.output import OutputError, explained, replacing
from socialfield.phases.cells import sweeps_of
from socialfield.phases.grid import Grid

FORMAT_VERSION = 1
_TITLE = b"socialfield sweep journal "
# A cell is a list of these, with NaN for those that its model lacks, and then its other measures.
_FIELDS = (
    *("regime", "overlap", "peaks", "distance_of_means", "left_home", "time_to_settle", "note"),
    *("share", "stable_states", "period"),
)
# Release 0.1.0 put a digest of its source into a sweep's identity. These are the values that it
# had: Python 3.11 to 3.14 across, and down Numba 0.68.0 to 0.68.2 with LF, and then with CRLF.
_FIRST_RELEASE = """
07b92dbae2c4bb49 c950934bdec5aa61 99285b7ca9e3bacf cd75b6ca89aae898
5bac56426eafc22e aab6718ec45d862a fd0cffd0beac8059 3f9f7dba78a2056f
d54dbcfa13dd56f5 5330f15bf0b13dee 4f5e01d608ec82c3 45a5e8ff350b6631
c303b0aae6ebb0c8 e09720ca4e846514 58fd2e3016e420d4 c5b8b341170ef3fe
106b5582cdc16e54 c26c262e47c14cb2 7f29c35132149d1f d9da194d24079448
730a1acc279549af 3df67c2cc950ab16 db4514edf0f6de8a 9520b088d458bbf6
"""

_log = logging.getLogger(__name__)


class Checkpoint:
    """The checkpoint of the sweep that will write `out`."""

    def __init__(self, out: Path, grid: Grid, long_time: bool) -> None:
        self.path = out.with_name(f"{out.name}.journal")
        self._grid, self._long_time = grid, long_time
        sweeps = sweeps_of(grid.scenario)
        self._fields = (*_FIELDS, *(name for name in sweeps.measures if name not in _FIELDS))
        self._results_version, self._still_holds = sweeps.version, sweeps.still_holds
        # Without defaults, so that a key which a later release adds does not change the identity.
        given = grid.scenario.model_dump(exclude_defaults=True) | {"model": grid.scenario.model}
        self._identity = json.dumps(given, sort_keys=True)
        self._heading = self._heading_for(self._identity, sweeps.version)

    def recover(self) -> Iterator[dict[int, Cell]]:
        """Yield the cells that are on record, and get ready for more."""
        with explained(self.path):
            heading = self._stored_heading()
            if heading != self._heading:
                self._renew(heading)
            yield from self._stored_cells(self._heading)

    def record(self, cells: Mapping[int, Cell]) -> None:
        """Add cells, by their numbers in the grid."""
        with explained(self.path), self.path.open("ab") as file:
            file.write(self._line_for(cells))

    def remove(self) -> None:
        """Delete the file, once the table is safe."""
        with explained(self.path):
            self.path.unlink(missing_ok=True)

    def _heading_for(self, scenario: object, version: object) -> bytes:
        axes = self._grid.axes
        facts = [scenario, list(axes), self._long_time, version, self._grid.shape]
        digest = hashlib.sha256(json.dumps(facts).encode())
        for axis in axes.values():
            digest.update(axis.tobytes())
        return _TITLE + f"{FORMAT_VERSION} {digest.hexdigest()}\n".encode()

    def _headings_of(self, version: int) -> list[bytes]:
        sources = _FIRST_RELEASE.split() if version == 1 else []
        first = (self._heading_for(self._grid.scenario.model_dump(), each) for each in sources)
        return [self._heading_for(self._identity, version), *first]

    def _stored_heading(self) -> bytes:
        if not self.path.exists():
            return b""
        if not self.path.is_file():
            raise OutputError(self.path, "it is not a regular file")
        with self.path.open("rb") as file:
            heading = file.read(len(self._heading))
        if not _TITLE.startswith(heading[: len(_TITLE)]):
            raise OutputError(self.path, "a file of that name exists, and is no sweep's journal")
        return heading

    def _renew(self, heading: bytes) -> None:
        """Give the file today's heading, and keep those of its cells that still hold."""
        kept: Iterable[dict[int, Cell]] = ()
        if heading in self._headings_of(self._results_version):
            kept = self._stored_cells(heading)
        elif (holds := self._still_holds) and heading in self._headings_of(
            self._results_version - 1
        ):
            kept = (
                {number: cell for number, cell in cells.items() if holds(cell, self._long_time)}
                for cells in self._stored_cells(heading)
            )
        elif not self._heading.startswith(heading):
            _log.warning("%s is of another sweep or version. Starting afresh.", self.path)
        with replacing(self.path) as file:
            file.write(self._heading)
            file.writelines(map(self._line_for, kept))

    def _line_for(self, cells: Mapping[int, Cell]) -> bytes:
        lists = {number: self._listed(cell) for number, cell in cells.items()}
        content = json.dumps(lists, separators=(",", ":")).encode()
        # The line break goes first, to end a line that an earlier run left torn.
        return b"\n" + _checksum(self._heading, content) + b" " + content

    def _listed(self, cell: Cell) -> list[str | float]:
        known = {**cell.measures, "regime": cell.regime, "note": cell.note}
        return [known.get(name, math.nan) for name in self._fields]  # type: ignore[misc]

    def _stored_cells(self, heading: bytes) -> Iterator[dict[int, Cell]]:
        with self.path.open("rb") as file:
            for line in file:
                checksum, _, content = line.rstrip().partition(b" ")
                if checksum == _checksum(heading, content):
                    yield {int(k): self._cell(listed) for k, listed in json.loads(content).items()}

    def _cell(self, listed: list[Any]) -> Cell:
        known = dict(zip(self._fields, listed, strict=True))
        return Cell(known.pop("regime"), note=known.pop("note"), measures=known)


def _checksum(heading: bytes, content: bytes) -> bytes:
    return hashlib.sha256(heading + content).hexdigest()[:16].encode()
