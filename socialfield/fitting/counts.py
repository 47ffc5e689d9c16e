"""Alias of the old name; to be removed."""

from socialfield.tables.counts import Counts as Counts
