"""The full model's fit has its own rates, for their derivatives. They must be the theory's."""

import numpy as np
import pytest

from socialfield.fitting.flows.models import log_odds_at
from socialfield.fitting.flows.sample import Estimate, Meetings, Sample, expected_moves
from socialfield.theory.rates import Rates, readiness

REGIONS, GROUPS = 5, 2
RNG = np.random.default_rng(0)
X = np.r_[RNG.normal(size=2 * REGIONS), RNG.random(2 * GROUPS)]
SHARES, PEOPLE = RNG.dirichlet(np.ones(REGIONS), GROUPS), RNG.uniform(100, 900, REGIONS)
SAMPLE = Sample(None, None, PEOPLE[None], SHARES[None])
KERNEL = np.ones((REGIONS, REGIONS))


def parameters(x):
    U, W, imitation, avoidance = np.hsplit(x[None], np.cumsum([REGIONS, REGIONS, GROUPS]))
    return U, Meetings(W, REGIONS * imitation, REGIONS * avoidance)


def flows_in_theory(x):
    U, (W, imitation, avoidance) = parameters(x)
    w = Rates(readiness(U, KERNEL), readiness(W, KERNEL), imitation, avoidance).matrix(SHARES)
    return (w[0] * PEOPLE).T


def log_odds_in_theory(x):
    return np.log(flows_in_theory(x) / flows_in_theory(x).T)


def test_the_processes_add_up_to_the_rates():
    U, meetings = parameters(X)
    moves = expected_moves(Estimate(U, KERNEL, meetings), SAMPLE)
    assert moves[0] == pytest.approx(flows_in_theory(X), rel=1e-12)


def test_the_log_odds_and_their_derivatives():
    odds, pairs = log_odds_at(*parameters(X), SAMPLE), np.triu_indices(REGIONS, 1)
    assert odds.z[0] == pytest.approx(log_odds_in_theory(X), abs=1e-12)
    steps = 1e-6 * np.eye(len(X))
    changes = [log_odds_in_theory(X + step) - log_odds_in_theory(X - step) for step in steps]
    jacobian = np.array([change[pairs] for change in changes]) / 2e-6
    some = np.random.default_rng(1).random((REGIONS, REGIONS))
    slope, weights = some - some.T, some + some.T
    assert odds.gradient(slope[None])[0] == pytest.approx(jacobian @ slope[pairs], abs=1e-7)
    curvature = jacobian * weights[pairs] @ jacobian.T
    assert odds.curvature(weights[None])[0] == pytest.approx(curvature, abs=1e-7)
