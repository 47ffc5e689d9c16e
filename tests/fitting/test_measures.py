import numpy as np
import pytest
from scipy import stats

from socialfield.fitting.flows.uncertainty import t_quantile
from socialfield.fitting.measures import variance_shares

ONE, TWO, NOISE = np.array([[1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]], dtype=float)


def test_uncorrelated_parts_share_the_variance_as_their_own_variances_do():
    shares = variance_shares(9 + 3 * ONE + 2 * TWO + NOISE, {"a": 4 + 3 * ONE, "b": 5 + 2 * TWO})
    assert shares == pytest.approx({"a": 9 / 14, "b": 4 / 14, "unexplained": 1 / 14})


@pytest.mark.parametrize(("scale", "unexplained"), [(1.1, 0.01), (0, 1), (-1, 1)])
def test_a_fit_that_overshoots_or_fails_explains_from_nothing_to_all(scale, unexplained):
    shares = variance_shares(5 + ONE, {"a": 5 + scale * ONE})
    assert shares == pytest.approx({"a": 1 - unexplained, "unexplained": unexplained})


@pytest.mark.parametrize("freedom", [1, 199, 200, 2500, np.inf])
def test_the_quantile_of_t_is_scipys(freedom):
    assert t_quantile(0.975, freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-10)
