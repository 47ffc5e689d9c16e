"""Replies kept through Flask-Caching: in memory, and in a Redis that several servers may share."""

import hashlib
import logging
import os
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from cachelib.serializers import BaseSerializer
from flask import Flask
from flask_caching import Cache
from flask_caching.backends.base import BaseCache

import socialfield
from socialfield.dashboard.server.admission import SingleFlight
from socialfield.dashboard.server.middleware import digest_of
from socialfield.errors import SimulationError, SocialFieldError, StillCompilingError
from socialfield.solvers import engine

CACHE_SETTING = "SOCIALFIELD_CACHE_URL"
BYTE_BUDGET = 48_000_000
_FAILED = b"!"  # marks a failure, which took longer to find than most results
_ENTRY_OVERHEAD = 300  # key and bookkeeping, so that tiny entries count too
_PIECE = 8192  # entries are stored in equal pieces, because whole ones would fragment the heap

_SHARED_SECONDS = 24 * 3600
_TIMEOUT_SECONDS = 0.2
_RETRY_SECONDS = 5.0  # after a fault, so that a dead Redis does not slow every request
_LARGEST_SHARED = 8_000_000
_CHECKSUM_BYTES = hashlib.sha256().digest_size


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


class _PlainBytes(BaseSerializer):
    """The default would unpickle whatever Redis holds."""

    def dumps(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        return value

    def loads(self, bvalue: Any, *args: Any, **kwargs: Any) -> Any:
        return bvalue


class SharedCache:
    """Flask-Caching's Redis backend, for which a damaged entry or an outage is a miss."""

    def __init__(self, server: Flask, url: str) -> None:
        try:
            from redis import Redis
            from redis.backoff import NoBackoff
            from redis.retry import Retry
        except ImportError:
            raise SocialFieldError(
                f"{CACHE_SETTING} is set, which needs the extra: pip install 'socialfield[redis]'"
            ) from None
        try:
            client = Redis.from_url(
                url,
                socket_timeout=_TIMEOUT_SECONDS,
                socket_connect_timeout=_TIMEOUT_SECONDS,
                retry=Retry(NoBackoff(), 0),
            )
        except ValueError:  # the address may hold a password, so it is not repeated
            raise SocialFieldError(
                f"{CACHE_SETTING} must be an address such as redis://host:6379/0."
            ) from None
        config = {
            "CACHE_TYPE": "RedisCache",
            "CACHE_REDIS_HOST": client,
            "CACHE_KEY_PREFIX": "socialfield:1:",
            "CACHE_DEFAULT_TIMEOUT": _SHARED_SECONDS,
            "CACHE_SERIALIZER": _PlainBytes,
        }
        self._store = Cache(server, config=config)
        self._retry_at = 0.0

    def get(self, key: str) -> bytes | None:
        entry = self._tried(partial(self._store.get, key)) or b""
        checksum, content = entry[:_CHECKSUM_BYTES], entry[_CHECKSUM_BYTES:]
        return content if checksum == _checksum(key, content) else None

    def set(self, key: str, content: bytes) -> None:
        if len(content) <= _LARGEST_SHARED:
            self._tried(partial(self._store.set, key, _checksum(key, content) + content))

    def _tried(self, command: Callable[[], Any]) -> Any:
        from redis import RedisError, ResponseError

        if time.monotonic() < self._retry_at:
            return None
        try:
            answer = command()
        except ResponseError:  # Redis is there, but full, or the entry is of another type
            return None
        except (RedisError, OSError) as error:
            if not self._retry_at:
                logging.getLogger(__name__).warning(
                    "The shared cache does not answer (%s). Going on without it.",
                    type(error).__name__,
                )
            self._retry_at = time.monotonic() + _RETRY_SECONDS
            return None
        self._retry_at = 0.0
        return answer


def _checksum(key: str, content: bytes) -> bytes:
    """The key counts too, so that a whole entry in the wrong place is refused."""
    return hashlib.sha256(key.encode() + content).digest()


class ReplyCache:
    """Gives the stored bytes for a question, or has one of its askers compute them."""

    def __init__(self, server: Flask, budget: int = BYTE_BUDGET) -> None:
        backend = f"{__name__}.{BudgetBackend.__name__}"
        self._store = Cache(server, config={"CACHE_TYPE": backend, "CACHE_BYTE_BUDGET": budget})
        url = os.environ.get(CACHE_SETTING)
        self._shared = SharedCache(server, url) if url else None
        self._release = _release() if url else ""
        self._flights = SingleFlight()

    def fetch(self, question: str, compute: Callable[[], bytes]) -> bytes:
        """`question` must spell out all that the answer depends on. A failed run is kept too."""
        key = self._key(question)
        content = self._flights.run(key, partial(self._stored_or_computed, key, compute))
        if content.startswith(_FAILED):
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
            except StillCompilingError:
                raise
            except SimulationError as error:
                content = _FAILED + str(error).encode()
            self._store.set(key, content)
            if self._shared:
                self._shared.set(key, content)
        return content

    def _key(self, question: str) -> str:
        return hashlib.sha256(f"{self._release} {engine.version()} {question}".encode()).hexdigest()


def _release() -> str:
    """Servers that share a cache may run different code, and then must not share answers."""
    package = Path(socialfield.__file__).parent
    sources = (file for file in package.rglob("*") if file.suffix in (".py", ".toml", ".csv"))
    return digest_of(sources)
