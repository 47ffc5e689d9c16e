"""A cache in Redis that several servers share, behind each one's own.

Flask-Caching's backend for Redis unpickles what it reads, and raises when Redis is away. Here an
entry is plain bytes after their checksum, and every fault is a miss.
"""

import hashlib
import logging
import time
from collections.abc import Callable
from typing import Any

from socialfield.errors import SocialFieldError

CACHE_SETTING = "SOCIALFIELD_CACHE_URL"
PREFIX = "socialfield:1:"
_KEPT_SECONDS = 24 * 3600
_PATIENCE_SECONDS = 0.2
_REST_SECONDS = 5.0  # after a fault, so that a dead Redis does not slow every request
_LARGEST_ENTRY = 8_000_000
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class SharedCache:
    """Gets and sets bytes, if Redis answers."""

    def __init__(self, url: str) -> None:
        try:
            from redis import Redis
            from redis.backoff import NoBackoff
            from redis.retry import Retry
        except ImportError:
            raise SocialFieldError(
                f"{CACHE_SETTING} is set, which needs the extra: pip install 'socialfield[redis]'"
            ) from None
        try:
            self._redis = Redis.from_url(
                url,
                socket_timeout=_PATIENCE_SECONDS,
                socket_connect_timeout=_PATIENCE_SECONDS,
                retry=Retry(NoBackoff(), 0),
            )
        except ValueError:  # the address may hold a password, so it is not repeated
            raise SocialFieldError(
                f"{CACHE_SETTING} must be an address such as redis://host:6379/0."
            ) from None
        self._back_at = 0.0

    def get(self, key: str) -> bytes | None:
        entry = self._tried(lambda: self._redis.get(PREFIX + key))
        if not isinstance(entry, bytes):
            return None
        checksum, content = entry[:_CHECKSUM_BYTES], entry[_CHECKSUM_BYTES:]
        return content if checksum == _checksum(key, content) else None

    def set(self, key: str, content: bytes) -> None:
        if len(content) <= _LARGEST_ENTRY:
            entry = _checksum(key, content) + content
            self._tried(lambda: self._redis.set(PREFIX + key, entry, ex=_KEPT_SECONDS))

    def _tried(self, command: Callable[[], Any]) -> object:
        from redis import RedisError, ResponseError

        if time.monotonic() < self._back_at:
            return None
        try:
            answer = command()
        except ResponseError:  # Redis is there, but full, or the entry is of another type
            return None
        except (RedisError, OSError) as error:
            if not self._back_at:
                logging.getLogger(__name__).warning(
                    "The shared cache does not answer (%s). Going on without it.",
                    type(error).__name__,
                )
            self._back_at = time.monotonic() + _REST_SECONDS
            return None
        self._back_at = 0.0
        return answer


def _checksum(key: str, content: bytes) -> bytes:
    """The key counts too, so that a whole entry in the wrong place is refused."""
    digest = hashlib.sha256(key.encode())
    digest.update(content)
    return digest.digest()
