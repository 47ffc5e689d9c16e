"""A real Redis on loopback. `python -m tests.redis_server` installs one, if it can."""

import shutil
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tests.system_packages import install, ways_to_install

PROGRAM = "redis-server"


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def redis_on(port: int) -> Iterator[subprocess.Popen[str]]:
    """It keeps nothing on disk."""
    command = [PROGRAM, "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert any("ready to accept" in line.lower() for line in process.stdout or ())
            yield process
        finally:
            process.kill()


if __name__ == "__main__":
    for commands in ways_to_install("redis", {"apt-get": PROGRAM, "winget": None}):
        for command in [] if shutil.which(PROGRAM) else commands:
            install(command)
    if not shutil.which(PROGRAM):
        print(f"There is no {PROGRAM}, so the tests that need one are skipped.", file=sys.stderr)
