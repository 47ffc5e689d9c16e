"""Alias of the old name; to be removed."""

from socialfield.fitting.flows.comparison import Comparison as Comparison
