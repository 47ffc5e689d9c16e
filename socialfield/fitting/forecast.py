"""Alias of the old name; to be removed."""

from socialfield.fitting.flows.forecast import Forecast as Forecast
from socialfield.fitting.flows.forecast import Society as Society
