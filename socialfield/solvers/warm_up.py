"""Get the engine ready."""

from socialfield.solvers.engine import prepare as warm_up

__all__ = ["warm_up"]
