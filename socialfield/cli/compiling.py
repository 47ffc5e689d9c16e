"""Explain the wait on a first start."""

import typer


def compile_if_needed() -> None:
    """Compile the engine, with a notice, unless an earlier start has left it on disk."""
    from socialfield.solvers.warm_up import needs_compiling, warm_up

    if needs_compiling():
        typer.echo("Compiling the engine for this computer. This takes up to a minute, once.")
        warm_up()
