"""Alias of the old name; to be removed."""

from socialfield.fitting.flows.fit import fit as fit
