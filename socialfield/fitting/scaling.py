"""Alias of the old name; to be removed."""

from socialfield.fitting.flows.psychical_map import Map as Map
from socialfield.fitting.flows.psychical_map import psychical_map as psychical_map
