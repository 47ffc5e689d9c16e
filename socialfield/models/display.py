"""The screens and words that show a result of any model."""

from socialfield.models.interface import Display
from socialfield.models.registry import model_of
from socialfield.models.result import Result

__all__ = ["Display", "showing"]


def showing(result: Result) -> Display:
    """What a page, a file or a notebook shows of a result."""
    return model_of(result.scenario).display(result)
