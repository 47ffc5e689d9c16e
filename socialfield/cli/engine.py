"""Get the engine ready, and explain the wait on a first start."""

import os
from contextlib import ExitStack

import typer

from socialfield.cli.stopping import on_stop


def load_engine(server: ExitStack | None = None) -> None:
    """Load the compiled code, or compile it: for a server, in the background while that runs."""
    # The compiler's callbacks would swallow a KeyboardInterrupt, so Ctrl-C ends the process here.
    with on_stop(lambda number, _: os._exit(128 + number)):
        from socialfield.solvers import engine

        if is_first_start := engine.needs_compiling():
            note = "Compiling the engine for this computer. This takes about a minute, once."
            typer.echo(f"{note} Until then, runs are slower." if server else note)
        if server:
            engine.prepare_in_background(server.callback)
        else:
            engine.prepare()
        if server and not is_first_start and (why := engine.obstacle()):
            typer.echo(f"The fast, compiled engine is not in use: {why}", err=True)
