"""Old name of `output`."""

from socialfield.output import replacing

__all__ = ["replacing"]
