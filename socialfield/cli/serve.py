"""`socialfield serve`."""

import signal
import threading
import webbrowser
from contextlib import suppress
from typing import Annotated

import typer

from socialfield.cli.engine import load_engine
from socialfield.cli.stopping import on_stop
from socialfield.dashboard.server.prefix import PREFIX_SETTING, checked_prefix


def serve(
    host: Annotated[
        str,
        typer.Option(metavar="ADDRESS", help="Where to listen. 0.0.0.0 lets other computers in."),
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="NUMBER", help="0 takes any free port.")] = 8050,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
    prefix: Annotated[
        str,
        typer.Option(
            metavar="PATH", envvar=PREFIX_SETTING, help="The path behind a reverse proxy."
        ),
    ] = "/",
) -> None:
    """Serve the dashboard until Ctrl-C."""
    from socialfield.dashboard import serving

    prefix = checked_prefix(prefix)
    with (
        serving.listen(host, port) as listener,
        on_stop(signal.default_int_handler),
        suppress(KeyboardInterrupt),
    ):
        load_engine()
        server = serving.dashboard_server(listener, prefix)
        address = serving.address_of(listener) + prefix[1:]
        typer.echo(f"The dashboard is at {address} (Ctrl-C stops it)")
        if not serving.is_private(listener):
            typer.echo("Other computers on the network can reach it too.")
        if not no_browser:
            # In a thread, since some browsers return only when they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.run()
