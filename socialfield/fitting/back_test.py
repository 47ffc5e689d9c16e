"""Alias of the old name; to be removed."""

from socialfield.fitting.flows.back_test import BackTest as BackTest
