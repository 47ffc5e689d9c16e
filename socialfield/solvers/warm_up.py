"""Get the engine ready."""

from .engine import prepare as warm_up

__all__ = ["warm_up"]
