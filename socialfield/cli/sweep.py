"""`socialfield sweep`."""

import signal
from pathlib import Path
from typing import Annotated

import typer

from socialfield.cli.engine import load_engine
from socialfield.cli.scenario_options import Settings, Source, scenario_from
from socialfield.cli.stopping import on_stop
from socialfield.output import check_output


def sweep(
    scenario: Source,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="NAME=LOW:HIGH:COUNT",
            help="Try COUNT evenly spaced values of a parameter (L1=3:12:64). Repeat for a map.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write the table, as .csv.")],
    settings: Settings = None,
    long_time: Annotated[
        bool, typer.Option("--long-time", help="Judge the long-time limit, not the end of the run.")
    ] = False,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Use this Dask scheduler, not the local cores."),
    ] = None,
    no_progress: Annotated[
        bool, typer.Option("--no-progress", help="Show no progress bar.")
    ] = False,
) -> None:
    """Tabulate the outcomes over ranges of parameters.

    If it is interrupted, the same command resumes it.
    """
    from socialfield.phases.grid import grid_of, read_range

    grid = grid_of(scenario_from(scenario, settings), map(read_range, vary))
    check_output(out, [".csv"], source=Path(scenario))
    if scheduler is None:
        load_engine()
    from socialfield.phases.sweep import sweep_grid

    try:
        with on_stop(signal.default_int_handler):
            table = sweep_grid(grid, long_time, scheduler, out, not no_progress)
    except KeyboardInterrupt:
        typer.echo("Interrupted. Run the same command again to resume.", err=True)
        raise typer.Exit(128 + signal.SIGINT) from None
    typer.echo(f"Wrote {len(table):,} {'cell' if len(table) == 1 else 'cells'} to {out}")
    if failed := (table["regime"] == "failed").sum():
        typer.echo(f"{failed:,} of them failed. The column 'note' says why.")
