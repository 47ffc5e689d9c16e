import math

import plotly.graph_objects as go
import pytest

from socialfield import load
from socialfield.models.sweeping import Span, Step
from socialfield.phases.bifurcation import Transition, sweep_both_ways
from socialfield.phases.figures import bifurcation_diagram


def transitions(scenario, span):
    return [item for item in sweep_both_ways(scenario, span) if isinstance(item, Transition)]


def test_bisection_finds_the_exact_compromise_boundary_from_both_sides():
    # The exact boundary is that of a continuous scale, so the grid must be fine.
    up, down = transitions(load("compromise").with_values(L1=3, points=476), Span("L2", 3, 12))
    assert (up.before, up.after, down.after) == ("two camps", "compromise", "two camps")
    assert [up.value, down.value] == pytest.approx([9.90, 9.90], abs=0.03)


def test_bisection_finds_where_a_majority_and_then_all_follow():
    found = [t.value for t in transitions(load("trendsetters"), Span("L1", 5, 14)) if t.rising]
    assert found == pytest.approx([9 / math.sqrt(math.log(n)) for n in (3, 2)], rel=2e-3)


def test_mutual_dislike_remembers_where_it_came_from():
    scenario, span = (
        load("polarization").with_values(imitation1=0.1, imitation2=0.1),
        Span("x1", 0.2, 1),
    )
    found = list(sweep_both_ways(scenario.with_values(L2=3), span))
    steps = [s for s in found if isinstance(s, Step) and s.value == pytest.approx(0.6)]
    up, down = (max(step.state.peaks[0], key=lambda peak: peak.share) for step in steps)
    assert up.position < 0.6 < down.position
    diagram = bifurcation_diagram(scenario, span, found)
    assert len(go.Figure(diagram["traces"], diagram["layout"]).data) >= 4
