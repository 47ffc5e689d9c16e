import pytest

from socialfield import load
from socialfield.dashboard.lab.film import VIEWS, film
from socialfield.dashboard.packing import MAGIC
from socialfield.dashboard.phases.settings import opening
from socialfield.scenario.links import to_token


@pytest.mark.parametrize("equation", ["jumps", "langevin"])
@pytest.mark.parametrize("rate", [0, 1])
def test_every_view_copes_with_one_person_on_two_points(equation, rate):
    group = {"preferred": 0.3, "indifference": 5, "individuals": 1, "imitation": rate}
    scenario = load("compromise").with_values(
        equation=equation, groups=[group], sympathy=[[1]], points=2, frames=2, followed=600
    )
    assert all(film(scenario, view, overlay=True).startswith(MAGIC) for view in VIEWS)


def test_the_phases_page_says_why_it_has_no_map_of_individuals():
    assert "not 'jumps'" in opening({"s": to_token(load("small-crowd"))}).message
