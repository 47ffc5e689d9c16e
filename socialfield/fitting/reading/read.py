"""Alias of the old name; to be removed."""

from socialfield.tables.read import read_tables as read_tables
