"""`socialfield serve`."""

import os
import signal
import sys
import threading
import webbrowser
from contextlib import ExitStack, suppress
from typing import Annotated

import typer

from socialfield.classroom.lessons.folder import LESSONS_SETTING, checked_folder
from socialfield.cli.engine import load_engine
from socialfield.cli.stopping import on_stop
from socialfield.dashboard.server import addresses
from socialfield.dashboard.server.addresses import Reach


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
            metavar="PATH", envvar=addresses.PREFIX_SETTING, help="The path behind a reverse proxy."
        ),
    ] = "/",
    public_url: Annotated[
        str,
        typer.Option(
            metavar="URL",
            envvar=addresses.PUBLIC_SETTING,
            help="The address for Share to give out, behind a proxy or in Docker.",
        ),
    ] = "",
    lessons: Annotated[
        str,
        typer.Option(metavar="FOLDER", envvar=LESSONS_SETTING, help="Add lessons of your own."),
    ] = "",
) -> None:
    """Serve the dashboard until Ctrl-C."""
    from socialfield.dashboard.server import serving

    prefix = addresses.checked_prefix(prefix)
    public_url = addresses.checked_public_url(public_url, prefix)
    checked_folder(lessons)
    with (
        serving.listen(host, port) as listener,
        on_stop(signal.default_int_handler),
        suppress(KeyboardInterrupt),
        ExitStack() as workers,
    ):
        reach = Reach(public_url, *listener.getsockname()[:2])
        with serving.starting_up():
            load_engine(workers)
            from socialfield.dashboard.server.worker import second_core
            from socialfield.solvers import engine

            workers.enter_context(second_core(engine.prepare))
            server = serving.dashboard_server(listener, prefix, reach, lessons)
        address = serving.address_of(listener) + prefix[1:]
        typer.echo(f"The dashboard is at {address} (Ctrl-C stops it)")
        for line in _directions(reach, prefix):
            typer.echo(line)
        if not no_browser:
            # In a thread, since some browsers return only when they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.run()
        workers.close()
        _end_process()


def _end_process() -> None:
    """Skip Python's shutdown, which aborts if a thread is still in compiled code."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)


def _directions(reach: Reach, prefix: str) -> list[str]:
    """Where the class finds the server."""
    if reach.public_url:
        return [f"Other computers reach it at {reach.public_url}"]
    if addresses.is_loopback(reach.host):
        return []
    if not (found := reach.on_network(prefix)):
        return ["Other computers can reach it once this one is on a network."]
    lines = [f"Other computers reach it at {url} ({name})" for url, name in found.items()]
    if addresses.in_container():
        lines.append(
            f"That may hold only inside this container. Set {addresses.PUBLIC_SETTING} if so."
        )
    return lines
