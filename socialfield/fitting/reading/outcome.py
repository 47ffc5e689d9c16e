"""Alias of the old name; to be removed."""

from socialfield.tables.notes import Limits as Limits
from socialfield.tables.read import Reading as Reading
from socialfield.tables.read import Source as Source
