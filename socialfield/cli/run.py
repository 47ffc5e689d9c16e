"""`socialfield run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO

import typer

from socialfield.cli.engine import load_engine
from socialfield.cli.scenario_options import Settings, Source, scenario_from
from socialfield.output import OutputError, check_output, writing

if TYPE_CHECKING:
    from socialfield.models.result import Result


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

    chosen = scenario_from(scenario, settings)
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
    from socialfield.dashboard.exports.offline import write_html  # only this format needs Dash

    write_html(result, file)
