"""The finished cells of a sweep on disk, so that it can resume.

After a heading, each line holds a checksum and some cells as JSON. The checksum covers the sweep's
identity too, so a line that is torn or belongs to another sweep is never taken.
"""

import hashlib
import json
import logging
from collections.abc import Iterator, Mapping
from pathlib import Path

from socialfield.models.cell import Cell
from socialfield.output import OutputError, explained
from socialfield.phases.grid import Grid
from socialfield.phases.job import Job

JOURNAL_VERSION = 1
_TITLE = b"socialfield sweep journal "

_log = logging.getLogger(__name__)


class Journal:
    """The journal of the sweep that will write `out`."""

    def __init__(self, out: Path, job: Job, grid: Grid) -> None:
        self.path = out.with_name(f"{out.name}.journal")
        self._heading = _TITLE + f"{JOURNAL_VERSION} {_identity(job, grid)}\n".encode()

    def recover(self) -> Iterator[dict[int, Cell]]:
        """Yield the cells that are on record, and get ready for more."""
        with explained(self.path):
            if self._is_of_this_sweep():
                with self.path.open("rb") as file:
                    yield from filter(None, map(self._cells_in, file))
            else:
                self.path.write_bytes(self._heading)

    def record(self, cells: Mapping[int, Cell]) -> None:
        """Add cells, by their numbers in the grid."""
        content = json.dumps(cells, separators=(",", ":")).encode()
        # The line break goes first, to end a line that an earlier run left torn.
        with explained(self.path), self.path.open("ab") as file:
            file.write(b"\n" + self._checksum(content) + b" " + content)

    def remove(self) -> None:
        """Delete the journal, once the table is safe."""
        with explained(self.path):
            self.path.unlink(missing_ok=True)

    def _is_of_this_sweep(self) -> bool:
        if not self.path.exists():
            return False
        if not self.path.is_file():
            raise OutputError(self.path, "it is not a regular file")
        with self.path.open("rb") as file:
            heading = file.read(len(self._heading))
        if not _TITLE.startswith(heading[: len(_TITLE)]):
            raise OutputError(self.path, "a file of that name exists, and is no sweep's journal")
        if not self._heading.startswith(heading):
            _log.warning("%s is of another sweep or version. Starting afresh.", self.path)
        return heading == self._heading

    def _cells_in(self, line: bytes) -> dict[int, Cell]:
        checksum, _, content = line.rstrip().partition(b" ")
        if checksum != self._checksum(content):
            return {}
        return {int(number): Cell(*fields) for number, fields in json.loads(content).items()}

    def _checksum(self, content: bytes) -> bytes:
        return hashlib.sha256(self._heading + content).hexdigest()[:16].encode()


def _identity(job: Job, grid: Grid) -> str:
    facts = [job.scenario.model_dump(), job.names, job.long_time, job.code_version, grid.shape]
    digest = hashlib.sha256(json.dumps(facts).encode())
    for axis in grid.axes.values():
        digest.update(axis.tobytes())
    return digest.hexdigest()
