"""Replies kept through Flask-Caching, within a byte budget, and computed once."""

import hashlib
import os
import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from flask import Flask
from flask_caching import Cache
from flask_caching.backends.base import BaseCache

from socialfield.compiled.jit import ENGINE_VERSION
from socialfield.dashboard.server.shared_cache import CACHE_SETTING, SharedCache
from socialfield.dashboard.server.static_files import digest_of
from socialfield.errors import SimulationError

_FAILED = b"!"  # marks a failure, which took longer to find than most results
BYTE_BUDGET = 48_000_000
_ENTRY_OVERHEAD = 300  # key and bookkeeping, so that tiny entries count too
_PIECE = 8192  # equal pieces fill each other's gaps, where whole films would splinter the heap


class BudgetBackend(BaseCache):
    """Bytes in memory. The least recently used go first.

    The backends that come with Flask-Caching count entries, and ours differ 1000-fold in size.
    """

    def __init__(self, budget: int) -> None:
        super().__init__(default_timeout=0)
        self.budget = budget
        self.used = 0
        self._entries: OrderedDict[str, list[bytes]] = OrderedDict()
        self._lock = threading.Lock()

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> "BudgetBackend":
        return cls(config["CACHE_BYTE_BUDGET"])

    def get(self, key: str) -> bytes | None:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return b"".join(self._entries[key])

    def set(self, key: str, value: bytes, timeout: object = None) -> bool:
        if len(value) + _ENTRY_OVERHEAD > self.budget:
            return False
        with self._lock:
            self._drop(key)
            self._entries[key] = [value[at : at + _PIECE] for at in range(0, len(value), _PIECE)]
            self.used += len(value) + _ENTRY_OVERHEAD
            while self.used > self.budget:
                self._drop(next(iter(self._entries)))
        return True

    def _drop(self, key: str) -> None:
        if key in self._entries:
            self.used -= sum(map(len, self._entries.pop(key))) + _ENTRY_OVERHEAD


class ReplyCache:
    """Gives the stored bytes for a question, or has one of its askers compute them."""

    def __init__(self, server: Flask, budget: int = BYTE_BUDGET) -> None:
        backend = f"{__name__}.{BudgetBackend.__name__}"
        self._store = Cache(server, config={"CACHE_TYPE": backend, "CACHE_BYTE_BUDGET": budget})
        url = os.environ.get(CACHE_SETTING)
        self._shared = SharedCache(url) if url else None
        self._release = _release() if url else ""
        self._underway: dict[str, Future[bytes]] = {}
        self._lock = threading.Lock()

    def fetch(self, question: str, compute: Callable[[], bytes]) -> bytes:
        """`question` must spell out all that the answer depends on. A failed run is kept too."""
        key = self._key(question)
        mine: Future[bytes] = Future()
        with self._lock:
            answer = self._underway.setdefault(key, mine)
        if answer is mine:
            try:
                mine.set_result(self._stored_or_computed(key, compute))
            except Exception as error:
                mine.set_exception(error)
            finally:
                with self._lock:
                    del self._underway[key]
        if (content := answer.result()).startswith(_FAILED):
            raise SimulationError(content.removeprefix(_FAILED).decode())
        return content

    def peek(self, question: str) -> bytes | None:
        """The stored answer, if there is one."""
        return self._stored(self._key(question))

    def _stored(self, key: str) -> bytes | None:
        content: bytes | None = self._store.get(key)
        if content is None and self._shared and (content := self._shared.get(key)) is not None:
            self._store.set(key, content)
        return content

    def _stored_or_computed(self, key: str, compute: Callable[[], bytes]) -> bytes:
        if (content := self._stored(key)) is None:
            try:
                content = compute()
            except SimulationError as error:
                content = _FAILED + str(error).encode()
            self._store.set(key, content)
            if self._shared:
                self._shared.set(key, content)
        return content

    def _key(self, question: str) -> str:
        return hashlib.sha256(f"{self._release} {question}".encode()).hexdigest()


def _release() -> str:
    """Servers that share a cache may run different code, and then must not share answers."""
    package = Path(__file__).parent.parent
    sources = (file for file in package.rglob("*") if file.suffix in (".py", ".toml", ".csv"))
    return f"{ENGINE_VERSION} {digest_of(sources)}"
