"""Alias of the old name; to be removed."""

from socialfield.tables.options import OPTIONS as OPTIONS
from socialfield.tables.options import flag as flag
from socialfield.tables.options import picker as picker
