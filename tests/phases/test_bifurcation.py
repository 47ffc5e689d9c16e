import math

import plotly.graph_objects as go
import pytest

from socialfield import load
from socialfield.models.sweeping import Span, Step
from socialfield.phases.bifurcation import Transition, describe, sweep_both_ways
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


AVOIDING = load("mutual-sympathy").with_values(s21=0.2, avoidance1=3, avoidance2=3, points=48)
DRIFTING = load("mutual-sympathy").with_values(
    imitation1=0, imitation2=0, spontaneous1=1, spontaneous2=1
)


@pytest.mark.parametrize(
    ("scenario", "span", "gradual"),
    [
        (AVOIDING.with_values(L1=7, L2=7), Span("s12", 0, 1), [True]),  # the overlap passes 15 %
        (DRIFTING, Span("x2", 0.3, 0.9), [True, True]),  # two bells slide apart
        (load("trendsetters"), Span("L1", 5, 14), [True, False]),  # half follow, and then all
        (load("compromise").with_values(L1=6.4), Span("L2", 3, 12), [False]),
        (load("pitchfork"), Span("kappa11", 0, 2), [False]),
        (load("pitchfork"), Span("delta1_1", -0.5, 0.5), [False]),  # a jump
        (load("pitchfork").with_values(kappa11=0.5), Span("delta1_1", -0.5, 0.5), [True, True]),
        (load("pitchfork").with_values(delta1_1=0.005), Span("kappa11", 0, 0.9), [True]),
        (load("fashion-cycle"), Span("kappa11", 0, 1.5), [False]),
    ],
)
def test_a_smooth_measure_that_passes_the_bound_of_a_name_is_no_transition(scenario, span, gradual):
    found = list(sweep_both_ways(scenario, span))
    assert [t.gradual for t in found if isinstance(t, Transition) and t.rising] == gradual
    words, figure = describe(found, span), bifurcation_diagram(scenario, span, found)
    assert ("gradually" in words, "No sharp change" in words) == (any(gradual), all(gradual))
    assert len(figure["layout"]["shapes"]) == 2 * gradual.count(False)
