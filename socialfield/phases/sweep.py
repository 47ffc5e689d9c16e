"""From a scenario and some ranges to a table of outcomes."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from socialfield.errors import ScenarioError
from socialfield.models.sweeping import Cell
from socialfield.output import check_output, writing
from socialfield.parallel.batches import share_out
from socialfield.parallel.cluster import dask_cluster
from socialfield.parallel.cores import local_cores
from socialfield.phases.cells import Evaluator, code_version, sweeps_of
from socialfield.phases.checkpoint import Checkpoint
from socialfield.phases.grid import Grid, grid_of
from socialfield.phases.table import SweepTable, csv_lines
from socialfield.scenario.base import Scenario


class _Bar(tqdm):  # type: ignore[type-arg]
    monitor_interval = 0  # its thread would outlive the bar, and bar later sweeps from forking


def sweep(
    scenario: Scenario,
    vary: Mapping[str, Iterable[float]],
    *,
    long_time: bool = False,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> SweepTable:
    """Find the outcome for every combination of some parameters' values.

    Parameters
    ----------
    scenario : Scenario
        It gives all values that are not varied. One that holds a Python function is swept in this
        process alone, and cannot resume.
    vary : mapping of str to iterable of float
        The values of each symbol or top-level number, such as `{"L1": [3, 4]}`.
    long_time : bool, default False
        Judge the long-time limit, and not the end of the run.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers then take the place of the local cores.
    out : str or path, optional
        Also write the table to this CSV file. The same call then resumes an interrupted sweep.
    progress : bool, default True
        Show a progress bar on standard error.

    Returns
    -------
    SweepTable
        A row for each combination. One that cannot be computed has the regime "failed".

    Raises
    ------
    ScenarioError
        If the model cannot be swept, a name or a value is not valid, the long-time limit is asked
        of a utility in t, or a Python function would have to go to a scheduler.
    SimulationError
        If the long-time limit needs Numba, and there is none.
    SocialFieldError
        If `out` cannot be written, or the scheduler fails.

    Examples
    --------
    >>> import socialfield
    >>> scenario = socialfield.load("compromise").with_values(L2=5)
    >>> socialfield.sweep(scenario, {"L1": [3, 12]}, progress=False)["regime"].tolist()
    ['two camps', 'compromise']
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
    if long_time:
        sweeps_of(grid.scenario).check_long_time(grid.scenario, grid.axes)
    # A function can neither be sent to a worker, nor be recognised by a later call.
    only_here = _holds_a_function(grid.scenario.model_dump())
    if only_here and scheduler is not None:
        raise ScenarioError(
            "A scenario that holds a Python function cannot be sent to a scheduler. Leave the "
            "scheduler out, or write the utility as a formula and choose a kernel by name."
        )
    checkpoint = Checkpoint(out, grid, long_time) if out and not only_here else None
    records = _all_cells(grid, long_time, scheduler, checkpoint, progress, only_here)
    columns = dict(zip(grid.axes, grid.places(range(len(grid))).T, strict=True))
    columns |= {name: records[name] for name in records.dtype.names or ()}
    if out:
        with writing(out) as file:
            rows = zip(*columns.values(), strict=True)
            file.writelines(map(str.encode, csv_lines(list(columns), rows)))
    if checkpoint:
        checkpoint.remove()
    return SweepTable(grid.shape, columns, grid.scenario.model)


def _holds_a_function(data: object) -> bool:
    parts = list(data.values()) if isinstance(data, dict) else data
    return any(map(_holds_a_function, parts)) if isinstance(parts, list | tuple) else callable(data)


def _all_cells(
    grid: Grid,
    long_time: bool,
    scheduler: str | None,
    checkpoint: Checkpoint | None,
    progress: bool,
    only_here: bool,
) -> NDArray[np.void]:
    sweeps = sweeps_of(grid.scenario)
    version = None if scheduler is None else code_version()
    evaluator = Evaluator(sweeps.cell, grid.scenario, tuple(grid.axes), long_time, True, version)
    measures = tuple(sweeps.measures)
    fields = [("regime", "O"), *((name, "f8") for name in measures), ("note", "O")]
    records, missing = np.empty(len(grid), fields), np.ones(len(grid), bool)

    def keep(cells: Mapping[int, Cell]) -> None:
        for number, cell in cells.items():
            # Interned, since a cell from a file or a worker has its own copy of the name.
            records[number] = (sys.intern(str(cell.regime)), *cell.row(measures)[1:])
            missing[number] = False

    def task_for(batch: list[int]) -> Callable[[], list[Cell]]:
        return partial(evaluator.batch, grid.places(batch))

    cores = local_cores(sweeps.prepare, only_here) if scheduler is None else dask_cluster(scheduler)
    with cores as executor:
        for cells in checkpoint.recover() if checkpoint else ():
            keep(cells)
        done = len(grid) - int(missing.sum())
        with _Bar(
            total=len(grid), initial=done, unit=" cells", mininterval=0.5, disable=not progress
        ) as bar:
            for cells in share_out(executor, task_for, map(int, np.flatnonzero(missing))):
                if checkpoint:
                    checkpoint.record(cells)
                keep(cells)
                bar.update(len(cells))
    return records
