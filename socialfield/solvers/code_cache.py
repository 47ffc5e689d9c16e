"""Compiled code on disk. Whatever is damaged, foreign or cannot be written counts as missing.

Numba's own cache misses a change in a function that is called from another file, is tied to the
place of the sources, and raises on a damaged file. So ours is a folder named after all that decides
the code, and each file in it begins with a checksum.
"""

import hashlib
import os
import re
import shutil
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from socialfield.output import replacing

INDEX = "index"  # lists the entries of a full compilation
_UNUSED_DAYS = 30  # after which the folder of another version is deleted

_entries: set[str] = set()  # those that this process has read or written


@cache
def key() -> str:
    """Changes with the sources, Numba, Python and the processor. It does not import Numba."""
    from importlib.metadata import version

    from llvmlite import binding

    facts = [version("numba"), sys.version_info[:2], sys.platform, binding.get_host_cpu_name()]
    facts += [os.environ.get(f"NUMBA_{name}") for name in ("CPU_NAME", "CPU_FEATURES")]
    with suppress(RuntimeError):  # LLVM cannot tell on every processor
        facts.append(binding.get_host_cpu_features().flatten())
    sources = sorted(Path(__file__).with_name("compiled").glob("*.py"))
    facts += [source.read_text("utf-8") for source in sources]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def folder() -> Path:
    """Where this version's code is kept."""
    names = ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA")
    root = next(filter(None, map(os.environ.get, names)), "~/.cache")
    return Path(os.path.expanduser(root), "socialfield", key())  # noqa: PTH111 (it never raises)


def read(name: str) -> bytes | None:
    """An entry, if it is there and whole."""
    try:
        stored = (folder() / name).read_bytes()
    except (OSError, ValueError):
        return None
    if stored[:32] != _checksum(name, stored[32:]):
        return None
    _entries.add(name)
    with suppress(OSError):
        os.utime(folder())  # marks the folder as in use
    return stored[32:]


def write(name: str, content: bytes) -> bool:
    """Store an entry. Returns whether that worked."""
    try:
        if not folder().is_dir():
            folder().mkdir(parents=True, exist_ok=True)
            _prune()
        with replacing(folder() / name) as file:
            file.write(_checksum(name, content) + content)
    except OSError:
        return False
    _entries.add(name)
    return True


def write_index() -> None:
    """Record that a compilation of everything has ended."""
    write(INDEX, " ".join(sorted(_entries - {INDEX})).encode())


def clear_index() -> bool:
    """Record that a compilation begins. Returns whether the folder can be written."""
    if is_writable := write(INDEX, b""):
        (folder() / INDEX).unlink(missing_ok=True)
    return is_writable


def has_index() -> bool:
    """Whether the last compilation has ended, well or not."""
    return (folder() / INDEX).exists()


def is_complete() -> bool:
    """Whether everything can be loaded without compiling."""
    names = (read(INDEX) or b"").decode().split()
    return bool(names) and all(map(read, names))


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(f"{key()} {name}".encode() + content).digest()


def _prune() -> None:
    with suppress(OSError):
        for other in folder().parent.iterdir():
            is_unused = time.time() - other.lstat().st_mtime > _UNUSED_DAYS * 86_400
            if is_unused and re.fullmatch("[0-9a-f]{16}", other.name):
                shutil.rmtree(other, ignore_errors=True)
