"""A dashboard in a process of its own, as a user starts it."""

import http.client
import re
import subprocess
from contextlib import closing, contextmanager
from typing import NamedTuple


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
