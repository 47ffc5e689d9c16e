import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.models.choices.outcome import describe_choices, logistic_closed_form


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"start": 0},
        {"imitation": 0},
        {"giving_up": 1},
        {"imitation": 1000, "start": 1},
        {"changes": [{"at": 6, "set": {"giving_up": 2}}, {"at": 9, "set": {"imitation": 3}}]},
    ],
)
def test_the_closed_form_on_the_page_agrees_with_the_run(values):
    scenario = load("logistic-growth").with_values(**values)
    result = simulate(scenario)
    exact = logistic_closed_form(scenario, result.t)
    np.testing.assert_allclose(result.P[:, 0, 1], exact, rtol=1e-6)


def test_equal_shares_have_no_leader():
    result = simulate(load("gravity").with_values(rate=0))
    assert describe_choices(result) == ("At rest", "11 choices tie with 9\u00a0%.")
