"""The finished cells of a sweep on disk, so that it can resume.

After a heading, each line holds a checksum and some cells as JSON. The checksum covers the sweep's
identity too, so a line that is torn or belongs to another sweep is never taken.
"""

import hashlib
import json
import logging
import math
from collections.abc import Iterator, Mapping
from pathlib import Path

from socialfield.models.sweeping import Cell
from socialfield.output import OutputError, explained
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
        self._results_version = sweeps.version
        # Without defaults, so that a key which a later release adds does not change the identity.
        given = grid.scenario.model_dump(exclude_defaults=True) | {"model": grid.scenario.model}
        self._heading = self._heading_for(json.dumps(given, sort_keys=True), sweeps.version)

    def recover(self) -> Iterator[dict[int, Cell]]:
        """Yield the cells that are on record, and get ready for more."""
        with explained(self.path):
            if heading := self._stored_heading():
                self._heading = heading
                with self.path.open("rb") as file:
                    yield from filter(None, map(self._cells_in, file))
            else:
                self.path.write_bytes(self._heading)

    def record(self, cells: Mapping[int, Cell]) -> None:
        """Add cells, by their numbers in the grid."""
        lists = {number: self._listed(cell) for number, cell in cells.items()}
        content = json.dumps(lists, separators=(",", ":")).encode()
        # The line break goes first, to end a line that an earlier run left torn.
        with explained(self.path), self.path.open("ab") as file:
            file.write(b"\n" + self._checksum(content) + b" " + content)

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

    def _stored_heading(self) -> bytes | None:
        """That of the file, if it is of this sweep."""
        if not self.path.exists():
            return None
        if not self.path.is_file():
            raise OutputError(self.path, "it is not a regular file")
        with self.path.open("rb") as file:
            heading = file.read(len(self._heading))
        if not _TITLE.startswith(heading[: len(_TITLE)]):
            raise OutputError(self.path, "a file of that name exists, and is no sweep's journal")
        sources = _FIRST_RELEASE.split() if self._results_version == 1 else []
        older = (self._heading_for(self._grid.scenario.model_dump(), each) for each in sources)
        if heading == self._heading or heading in older:
            return heading
        if not self._heading.startswith(heading):
            _log.warning("%s is of another sweep or version. Starting afresh.", self.path)
        return None

    def _listed(self, cell: Cell) -> list[str | float]:
        known = {**cell.measures, "regime": cell.regime, "note": cell.note}
        return [known.get(name, math.nan) for name in self._fields]  # type: ignore[misc]

    def _cells_in(self, line: bytes) -> dict[int, Cell]:
        checksum, _, content = line.rstrip().partition(b" ")
        if checksum != self._checksum(content):
            return {}
        cells = {}
        for number, listed in json.loads(content).items():
            known = dict(zip(self._fields, listed, strict=True))
            cells[int(number)] = Cell(known.pop("regime"), note=known.pop("note"), measures=known)
        return cells

    def _checksum(self, content: bytes) -> bytes:
        return hashlib.sha256(self._heading + content).hexdigest()[:16].encode()
