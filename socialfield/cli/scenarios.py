"""The commands that start from a scenario: `run`, `sweep` and `presets`."""

import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from socialfield.cli.engine import load_engine
from socialfield.cli.stopping import on_stop
from socialfield.output import OutputError, check_output, writing

if TYPE_CHECKING:
    from socialfield.models.result import Result
    from socialfield.scenario.base import Scenario

Source = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO", help="A TOML or JSON file, or a name from 'socialfield presets'."
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="Replace a parameter (L1=8) or a top-level key (duration=auto). Repeat for more.",
    ),
]


def _scenario(source: str, settings: list[str] | None) -> "Scenario":
    """Load a scenario and apply the settings. Of two for one name, the later wins."""
    from socialfield.formats.scenario_files import load
    from socialfield.models.network.scenario import with_edge_file
    from socialfield.scenario.settings import read_setting

    scenario, values = load(source), dict(map(read_setting, settings or []))
    return scenario.with_values(**with_edge_file(values, Path()))


def run(
    scenario: Source,
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="Where to write: .npz for arrays, .csv for a table, .html for a player.",
        ),
    ],
    settings: Settings = None,
) -> None:
    """Simulate a scenario and write its frames to a file."""
    from socialfield.formats.result_files import WRITERS
    from socialfield.models.network.scenario import holds_edges_of
    from socialfield.models.simulate import simulate
    from socialfield.solvers.memory.negative import went_negative

    chosen = _scenario(scenario, settings)
    writers = {**WRITERS, ".html": _write_page}
    check_output(out, writers, source=Path(scenario))
    if holds_edges_of(chosen, out):
        raise OutputError(out, "it is the edge list")
    for remark in chosen.remarks:
        typer.echo(remark)
    if chosen.model == "line":  # no other kind needs the compiler
        load_engine()
    result = simulate(chosen)
    with writing(out) as file:
        writers[out.suffix.lower()](result, file)
    typer.echo(f"Wrote {len(result.t)} frames, from t = 0 to {result.t[-1]:g}, to {out}")
    for caution in result.cautions:
        typer.echo(caution, err=True)
    if result.negative_from is not None:
        typer.echo(f"{went_negative(result.negative_from)}. Nothing is clipped.", err=True)


def _write_page(result: "Result", file: BinaryIO) -> None:
    from socialfield.dashboard.offline import write_html  # only this format needs Dash

    write_html(result, file)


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

    grid = grid_of(_scenario(scenario, settings), map(read_range, vary))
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


def presets() -> None:
    """List the scenarios that can be run by name."""
    from socialfield.formats.presets import ALL_PRESETS

    width = max(map(len, ALL_PRESETS))
    for name, preset in ALL_PRESETS.items():
        figure = f" (figure {preset.figure} of the paper)" if preset.figure else ""
        typer.echo(f"{name:{width}}  {preset.title}{figure}")
