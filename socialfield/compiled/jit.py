"""Compile kernels once, and keep them on disk.

Numba's own cache misses a change in a function that is called from another file, so ours lives
in a folder named after the content of all sources with kernels.
"""

import hashlib
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# No reference counting: kernels allocate nothing, and the counting would double a step's cost.
# Fused multiply-add is the only liberty taken, since the steppers rely on NaN to reject a step.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


def _engine_digest() -> str:
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(f"{numba.__version__} {sys.version_info[:2]}".encode())
    for folder in ("compiled", "model", "solvers"):
        for source in sorted((package / folder).rglob("*.py")):
            content = source.read_bytes()
            if folder == "compiled" or b"socialfield.compiled" in content:  # it may hold kernels
                digest.update(content)
    return digest.hexdigest()[:16]


def _cache_root() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen)
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(user_cache or "~/.cache").expanduser()


ENGINE_VERSION = _engine_digest()
_CACHE_FOLDER = _cache_root() / "socialfield" / ENGINE_VERSION


def entry_point(function: Function) -> Function:
    """A kernel that Python calls. It is cached with everything that it calls."""
    config: Any = numba.config
    # Numba reads the folder while it decorates, so other users of Numba are not affected.
    previous, config.CACHE_DIR = config.CACHE_DIR, str(_CACHE_FOLDER)
    try:
        return cast(Function, numba.njit(cache=True, fastmath={"contract"}, **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = previous


def kernel(function: Function) -> Function:
    """A kernel that only other kernels call."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "fastmath": {"contract"}}
    return cast(Function, numba.njit(**options)(function))


def merged_kernel(function: Function) -> Function:
    """A kernel that mostly calls others, and is compiled as part of its caller.

    Numba optimises all that a function calls once more, so each level of calls costs seconds.
    """
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be reordered, so that they use vector instructions."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "fastmath": {"contract", "reassoc"}}
    return cast(Function, numba.njit(**options)(function))


def inlined_kernel(function: Function) -> Function:
    """A kernel that is inlined, so that its caller can vectorise it or fix its loop counts."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "fastmath": {"contract"}, "forceinline": True}
    return cast(Function, numba.njit(**options)(function))


def compiled_versions(function: Callable[..., Any]) -> int:
    """For how many signatures this entry point is in memory or on disk."""
    dispatcher: Any = function
    stored = Path(dispatcher.stats.cache_path).glob(f"*.{function.__name__}-*.nbc")
    return max(len(dispatcher.signatures), len(list(stored)))
