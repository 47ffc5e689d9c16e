import numpy as np
import pytest

import socialfield
from socialfield.models.choices.equations import logistic_rates
from socialfield.models.game.equations import nudged, rest_point_near, rest_points

GUESSES = [np.array([[1 - share, share]]) for share in np.linspace(0, 1, 6)]


def growth_setting(**values):
    return logistic_rates(socialfield.load("logistic-growth").with_values(**values))


def test_logistic_growth_leaves_zero_for_its_limit():
    empty, limit = rest_points(growth_setting(imitation=1, giving_up=0.25), GUESSES)
    assert (empty.stability, limit.stability) == ("unstable", "stable")
    assert [empty.P[0, 1], limit.P[0, 1]] == pytest.approx([0, 0.75], abs=1e-12)
    assert [empty.growth, limit.growth] == pytest.approx([0.75, -0.75], abs=1e-8)
    assert nudged(empty)[0] == pytest.approx([0.99, 0.01])


def test_the_linear_terms_do_not_decide_at_the_threshold():
    assert rest_point_near(growth_setting(giving_up=1), GUESSES[0]).stability == "neutral"


def test_a_moving_state_is_no_rest_point():
    assert rest_point_near(growth_setting(), np.array([[0.21, 0.79]])) is None
