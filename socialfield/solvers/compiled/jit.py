"""Numba's settings, as a decorator for each kind of compiled function."""

import hashlib
import pickle
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from .. import code_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# No reference counting: nothing is allocated, and the counting would double a step's cost.
# Fused multiply-add is the only liberty taken, since the steppers rely on NaN to reject a step.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_INTERNAL = _OPTIONS | {"no_cpython_wrapper": True, "fastmath": {"contract"}}


class _Cache(NullCache):  # type: ignore[misc]
    """Joins Numba to `code_cache`. It uses private parts, so pyproject.toml bounds Numba."""

    def __init__(self, name: str) -> None:
        self._name = name

    def load_overload(self, signature: object, context: Any) -> object:
        context.refresh()
        stored = code_cache.read(self._entry(signature))
        return stored and CompileResult._rebuild(context, *pickle.loads(stored))

    def save_overload(self, signature: object, result: Any) -> None:
        code_cache.write(self._entry(signature), serialize.dumps(result._reduce()))

    def _entry(self, signature: object) -> str:
        return f"{self._name}-{hashlib.sha256(str(signature).encode()).hexdigest()[:8]}"


def entry_point(function: Function) -> Function:
    """A function that Python calls. It is cached with everything that it calls."""
    dispatcher = numba.njit(fastmath={"contract"}, **_OPTIONS)(function)
    dispatcher._cache = _Cache(f"{function.__module__.rpartition('.')[2]}.{function.__name__}")
    return cast(Function, dispatcher)


def compiled(function: Function) -> Function:
    """A function that only compiled code calls."""
    return cast(Function, numba.njit(**_INTERNAL)(function))


def merged(function: Function) -> Function:
    """A function that mostly calls others, and is compiled as part of its caller.

    Numba optimises all that a function calls once more, so each level of calls costs seconds.
    """
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def reassociated(function: Function) -> Function:
    """A function whose sums may be reordered, so that they use vector instructions."""
    return cast(Function, numba.njit(**_INTERNAL | {"fastmath": {"contract", "reassoc"}})(function))


def inlined(function: Function) -> Function:
    """A function that LLVM inlines, so that its caller can vectorise it or fix its loop counts."""
    return cast(Function, numba.njit(**_INTERNAL, forceinline=True)(function))
