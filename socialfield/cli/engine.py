"""Get the engine ready, and explain the wait on a first start."""

import os

import typer

from socialfield.cli.stopping import on_stop


def load_engine() -> None:
    """Load the compiled kernels, or compile them. Ctrl-C ends the process on the spot."""
    # The compiler's callbacks would swallow a KeyboardInterrupt and carry on.
    with on_stop(lambda number, _: os._exit(128 + number)):
        from socialfield.solvers.warm_up import needs_compiling, warm_up

        if needs_compiling():
            typer.echo("Compiling the engine for this computer. This takes about a minute, once.")
        warm_up()
