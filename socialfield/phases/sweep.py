"""From a scenario and some ranges to a table of outcomes."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, get_type_hints

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from socialfield.models.cell import Cell
from socialfield.models.line.scenario import LineScenario
from socialfield.output import check_output, writing
from socialfield.parallel.batches import share_out
from socialfield.parallel.cluster import dask_cluster
from socialfield.parallel.cores import local_cores
from socialfield.phases.checkpoint import Journal
from socialfield.phases.examiners import EXAMINERS
from socialfield.phases.grid import Grid, grid_of
from socialfield.phases.job import CODE_VERSION, Job
from socialfield.phases.table import write_csv
from socialfield.plottable import Plottable
from socialfield.scenario.base import Scenario
from socialfield.solvers.warm_up import warm_up

_CELL_RECORD = np.dtype(
    [(name, object if kind is str else float) for name, kind in get_type_hints(Cell).items()]
)


class _Bar(tqdm):  # type: ignore[type-arg]
    monitor_interval = 0  # its thread would outlive the bar, and bar later sweeps from forking


@dataclass(frozen=True, eq=False, repr=False)
class SweepTable(Plottable):
    """A row for each cell. `table[name]` is a read-only column; `shape` folds it into a map."""

    shape: tuple[int, ...]
    _columns: Mapping[str, NDArray[Any]]

    @property
    def columns(self) -> dict[str, NDArray[Any]]:
        """All columns by name, as `pandas.DataFrame` takes them."""
        return {name: self[name] for name in self._columns}

    def __getitem__(self, name: str) -> NDArray[Any]:
        column = self._columns[name].view()
        column.flags.writeable = False
        return column

    def __len__(self) -> int:
        return len(self["regime"])

    def __repr__(self) -> str:
        return f"<SweepTable of {' x '.join(map(str, self.shape))}: {', '.join(self._columns)}>"

    # Without this, Python would iterate by asking for the columns 0, 1, 2 and so on.
    __iter__ = None


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[float]],
    *,
    long_time: bool = False,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> SweepTable:
    """Find the outcome for every combination of the values in `vary`, such as `{"L1": [3, 4]}`.

    It is that at the end of the run, or with `long_time` that in the long-time limit. The work is
    done on all local cores, or by the workers of the Dask `scheduler` at that address. With `out`,
    the table is also written there as CSV, and the same call resumes an interrupted sweep.

    Raises `ScenarioError` for bad names or values, and `SocialFieldError` if `out` or the scheduler
    fails. A cell that cannot be computed is a row whose regime is "failed".
    """
    if not isinstance(scenario, Scenario):
        raise TypeError(
            f"sweep needs a Scenario, not {type(scenario).__name__}. Get one from socialfield.load."
        )
    if not isinstance(vary, Mapping):
        raise TypeError(f"vary must be like {{'L1': [3, 4, 5]}}, not {type(vary).__name__}.")
    grid = grid_of(scenario, vary.items())
    path = None if out is None else Path(out)
    if path:
        check_output(path, [".csv"], source=None)
    return sweep_grid(grid, bool(long_time), scheduler, path, progress)


def sweep_grid(
    grid: Grid, long_time: bool, scheduler: str | None, out: Path | None, progress: bool
) -> SweepTable:
    """`sweep`, for a grid and a path that have been checked."""
    if long_time and isinstance(grid.scenario, LineScenario):
        longest = grid.axes.get("memory", np.array(grid.scenario.memory)).max()
        grid.scenario.with_values(memory=longest).refuse_memory("The long-time limit")
    job = Job(grid.scenario, tuple(grid.axes), long_time, CODE_VERSION)
    journal = Journal(out, job, grid) if out else None
    records = _all_cells(job, grid, scheduler, journal, progress)
    places = grid.places(range(len(grid)))
    columns = EXAMINERS[grid.scenario.model].columns
    if out and journal:
        with writing(out) as file:
            write_csv(
                job.names, places, (Cell(*record.item()) for record in records), file, columns
            )
        journal.remove()
    measures = {name: records[name] for name in columns}
    return SweepTable(grid.shape, dict(zip(job.names, places.T, strict=True)) | measures)


def _all_cells(
    job: Job, grid: Grid, scheduler: str | None, journal: Journal | None, progress: bool
) -> NDArray[np.void]:
    records, missing = np.empty(len(grid), _CELL_RECORD), np.ones(len(grid), bool)

    def keep(cells: Mapping[int, Cell]) -> None:
        for number, cell in cells.items():
            # Each cell from a journal or a cluster brings its own copy of the regime's name.
            records[number] = (sys.intern(cell.regime), *cell[1:])
            missing[number] = False

    def task_for(batch: list[int]) -> Callable[[], list[Cell]]:
        return partial(job.work_on, grid.places(batch))

    with local_cores(warm_up) if scheduler is None else dask_cluster(scheduler) as executor:
        for cells in journal.recover() if journal else ():
            keep(cells)
        done = len(grid) - int(missing.sum())
        with _Bar(
            total=len(grid), initial=done, unit=" cells", mininterval=0.5, disable=not progress
        ) as bar:
            for cells in share_out(executor, task_for, map(int, np.flatnonzero(missing))):
                if journal:
                    journal.record(cells)
                keep(cells)
                bar.update(len(cells))
    return records
