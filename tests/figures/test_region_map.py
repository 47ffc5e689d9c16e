import numpy as np

from socialfield.fitting.figures.plots import region_map
from socialfield.fitting.flows.psychical_map import Map


def test_long_names_at_the_edges_point_inwards():
    found = Map(np.array([[-1.0, 0.0], [1.0, 0.1]]), 1.0)
    figure = region_map(["Mecklenburg-Vorpommern", "Nordrhein-Westfalen"], found, np.array([2, 1]))
    left, right = figure["traces"][1]["textposition"]
    assert left.endswith("right")
    assert right.endswith("left")
