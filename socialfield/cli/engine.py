"""Get the engine ready, and explain the wait on a first start."""

import os

import typer

from socialfield.cli.stopping import on_stop


def load_engine(in_background: bool = False) -> None:
    """Load the compiled code, or compile it. Ctrl-C ends the process on the spot."""
    # The compiler's callbacks would swallow a KeyboardInterrupt and carry on.
    with on_stop(lambda number, _: os._exit(128 + number)):
        from socialfield.solvers import engine

        if is_first_start := engine.needs_compiling():
            wait = (
                "This takes about a minute, once." + " Until then, runs are slower." * in_background
            )
            typer.echo(f"Compiling the engine for this computer. {wait}")
        (engine.prepare_in_background if in_background else engine.prepare)()
        if not is_first_start and (why := engine.obstacle()):
            typer.echo(f"Running without the compiled engine, which is far faster: {why}", err=True)
