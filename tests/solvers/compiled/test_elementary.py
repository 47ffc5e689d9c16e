"""The vectorisable elementary functions against NumPy's and SciPy's."""

import numba
import numpy as np
from numpy.testing import assert_allclose
from scipy.special import wrightomega

from socialfield.scenario.quantities import MAX_GROUPS
from socialfield.solvers.compiled import elementary
from socialfield.solvers.compiled.intrinsics import SMALL_SHAPE


def on_each(function, values):
    compiled = numba.njit(lambda x: function(x))
    return np.array([compiled(value) for value in values])


def test_exp_is_accurate_and_saturates():
    x = np.linspace(-707, 707, 2001)
    found = on_each(elementary.exp, [*x, -1e300, 1e300, np.nan])
    assert_allclose(found, [*np.exp(x), 0, np.exp(708), np.nan], rtol=1e-15)


def test_log_is_accurate_and_passes_a_breakdown_on():
    x = np.concatenate([np.geomspace(1e-300, 1e300, 1001), np.linspace(0.5, 2, 1001)])
    found = on_each(elementary.log, [*x, np.inf, np.nan])
    assert_allclose(found, [*np.log(x), np.nan, np.nan], rtol=1e-15)


def test_wright_omega_holds_at_any_size():
    x = np.concatenate([np.linspace(-40, 40, 801), np.geomspace(40, 1e300, 100)])
    u, log_u = on_each(elementary.wright_omega, x).T
    assert_allclose(u, wrightomega(x), rtol=3e-4)
    assert_allclose(log_u, np.log(wrightomega(x)), atol=3e-4)


def test_the_matrices_on_the_stack_hold_the_most_groups():
    rows, columns = SMALL_SHAPE
    assert rows >= 3 * MAX_GROUPS
    assert columns > 4 * MAX_GROUPS


def test_asinh_has_twelve_digits_at_every_size_and_keeps_gaps():
    sizes = np.concatenate([[0, np.nan], np.logspace(-300, 308, 2000), np.logspace(-4, 1, 2000)])
    found = np.concatenate([sizes, -sizes])
    expected = np.arcsinh(found)
    elementary.take_asinh(found)
    assert_allclose(found, expected, rtol=1e-12)
