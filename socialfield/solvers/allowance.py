"""A server shares its cores, so it gives a large run less work than the library does."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

_is_serving = ContextVar("is_serving", default=False)


def sparingly(function: Callable[..., T], *arguments: object) -> T:
    """Call a function, with the server's budgets for all runs within it."""
    token = _is_serving.set(True)
    try:
        return function(*arguments)
    finally:
        _is_serving.reset(token)


def allowed(work: float, on_server: float) -> float:
    """The library's budget, or the server's if that applies and is lower."""
    return min(work, on_server) if _is_serving.get() else work


def postscript() -> str:
    """For the refusal of a run that the server's budget may have stopped."""
    return " On large grids, the library and the command line go further." * _is_serving.get()
