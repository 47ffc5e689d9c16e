"""A dashboard in a process of its own, as a user starts it."""

import http.client
import os
import re
import shutil
import subprocess
import sys
from contextlib import closing, contextmanager
from typing import NamedTuple

import psutil

from socialfield.solvers import code_cache, engine


class Served(NamedTuple):
    process: subprocess.Popen
    port: int

    def request(self, path, body=None):
        """The status, content type and body of the reply."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            method = "GET" if body is None else "POST"
            connection.request(method, path, body, {"Content-Type": "application/json"})
            reply = connection.getresponse()
            return reply.status, reply.headers.get_content_type(), reply.read()


@contextmanager
def served(*command, **options):
    """Start a serving command on a free port, and wait until it prints its address."""
    arguments = [*command, "--port", "0", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(arguments, **pipes, **options) as process:
        try:
            printed = ""
            while not (address := re.search(r"http://127\.0\.0\.1:(\d+)/", printed)):
                line = process.stdout.readline()
                assert line, f"The server ended with:\n{printed}"
                printed += line
            yield Served(process, int(address[1]))
        finally:
            process.kill()


@contextmanager
def first_start(cache):
    """A server with an empty cache, and a function that ends its compiling. That dies with it."""
    engine.prepare()
    settings = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    with served(sys.executable, "-m", "socialfield", "serve", env=settings) as server:
        children = psutil.Process(server.process.pid).children()
        (compiler,) = (each for each in children if engine.__name__ in each.cmdline())
        folder = cache / "socialfield" / code_cache.key()
        try:
            compiler.suspend()  # it would take a minute; the tests' own cache stands in for it
            yield server, lambda: shutil.copytree(code_cache.folder(), folder, dirs_exist_ok=True)
        finally:
            server.process.terminate()
            alive = psutil.wait_procs([compiler], timeout=20)[1]
            survivors = [each for each in alive if each.status() != psutil.STATUS_ZOMBIE]
            for each in survivors:
                each.kill()
        assert not survivors
