"""Alias of the old name; to be removed."""

from socialfield.fitting.flows.field import Field as Field
