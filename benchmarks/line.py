"""A lean HTTP client, so that the load benchmark leaves the cores to the server."""

import asyncio
from typing import NamedTuple


class Answer(NamedTuple):
    status: int
    body: bytes


class Line:
    """Connections to the server that stay open, as a browser's do."""

    def __init__(self, port: int) -> None:
        self.port = port
        self._idle: list[tuple[asyncio.StreamReader, asyncio.StreamWriter]] = []

    async def post(self, path: str, body: bytes) -> Answer:
        """Status 0 stands for a connection that failed."""
        self._idle = [each for each in self._idle if not each[0].at_eof()]
        try:
            opened = self._idle.pop() if self._idle else await self._open()
            reader, writer = opened
            head = f"POST /api/{path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}"
            writer.write(f"{head}\r\nAccept-Encoding: gzip\r\n\r\n".encode() + body)
            head = (await reader.readuntil(b"\r\n\r\n")).decode().lower()
            if "content-length: " not in head:  # a stream, whose end closes the connection
                return Answer(int(head[9:12]), await reader.read())
            content = await reader.readexactly(int(head.split("content-length: ")[1].split()[0]))
        except (OSError, asyncio.IncompleteReadError):
            return Answer(0, b"")
        self._idle.append(opened)
        return Answer(int(head[9:12]), content)

    async def _open(self) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
        return await asyncio.open_connection("127.0.0.1", self.port, limit=2**22)
