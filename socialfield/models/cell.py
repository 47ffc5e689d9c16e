"""The outcome of one run in a few numbers: a cell of a sweep or a map."""

import math
from typing import NamedTuple


class Cell(NamedTuple):
    """A measure is NaN where it has no meaning. `note` tells of a failure or a negative P."""

    regime: str
    overlap: float = math.nan
    peaks: float = math.nan
    distance_of_means: float = math.nan
    left_home: float = math.nan
    time_to_settle: float = math.nan
    note: str = ""
    share: float = math.nan
    stable_states: float = math.nan
    period: float = math.nan
