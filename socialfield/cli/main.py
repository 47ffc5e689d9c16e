"""The `socialfield` command. Each subcommand imports the engine only when it runs."""

import atexit
import gc
import io
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from socialfield import __version__
from socialfield.cli import printable
from socialfield.cli.fit import fit
from socialfield.cli.scenarios import presets, run, sweep
from socialfield.cli.serve import serve
from socialfield.errors import SocialFieldError

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (serve, run, sweep, fit, presets):
    app.command()(command)


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """Helbing's model of behaviour in a social field. With no command, open the dashboard."""
    if version:
        typer.echo(f"socialfield {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        serve()


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command and exit. Bad input gives one line on standard error."""
    atexit.register(gc.freeze)  # or Python walks all that was imported, only to throw it away
    # A file's name may hold letters that the terminal's encoding lacks.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = app(arguments, prog_name="socialfield", standalone_mode=False)
    except typer.TyperException as error:
        message = error.format_message()
        if context := getattr(error, "ctx", None):
            stop = "" if message.endswith((".", "?")) else "."
            message += f"{stop} See '{context.command_path} --help'."
        _fail(message, error.exit_code)
    except SocialFieldError as error:
        _fail(str(error), 1)
    sys.exit(status or 0)


def _fail(message: str, status: int) -> NoReturn:
    typer.echo(f"Error: {printable(message)}", err=True)
    sys.exit(status)
