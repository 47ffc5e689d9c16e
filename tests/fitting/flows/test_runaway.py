"""Where least squares fails, the sentences blame the loss, and their advice works."""

import numpy as np
import pytest
from scipy.optimize import minimize

from socialfield import Counts, fit
from socialfield.fitting.flows.report import summary
from tests.fitting.worlds import RUNAWAY, survey

PEOPLE = np.sum(RUNAWAY, axis=1)
CLASS = Counts("abcde", ["t"], RUNAWAY, PEOPLE)


def squares(U):
    moves = RUNAWAY * (1 - np.eye(5))
    shape = PEOPLE[:, None] * np.exp(U - U[:, None])
    level = (moves * shape + (moves * shape).T) / (shape**2 + shape.T**2)
    return ((moves - level * shape) ** 2).sum()


def test_the_runaway_is_the_least_sum_of_squares():
    starts = np.random.default_rng(0).normal(0, 2, (20, 5))
    least = min(minimize(squares, start, bounds=[(-20, 20)] * 5).fun for start in starts)
    (U,) = fit(CLASS).utilities
    assert U[-1] > 5
    assert squares(U) == pytest.approx(least, abs=1e-5)


@pytest.mark.parametrize("model", ["spontaneous", "reduced", "full"])
def test_the_loss_is_blamed_and_the_command_names_the_flag(model):
    found = fit(CLASS, model=model)
    assert found.notes[0].startswith("Least squares runs away")
    assert found.ranking.verdict.startswith("Least squares cannot tell")
    assert "use the Poisson loss" in found.society.caveat
    said = "\n".join(summary(found, None))
    assert "--loss poisson" in said
    assert "hardly bound" not in said
    assert "oisson" not in "\n".join(summary(fit(CLASS, model=model, loss="poisson"), None))


def test_only_the_period_that_runs_away_is_named():
    counts = Counts("abcde", ["May", "June"], [RUNAWAY, np.full((5, 5), 2)], [PEOPLE, PEOPLE])
    found = fit(counts)
    assert found.notes[0].startswith("Least squares runs away on these counts in May:")
    assert found.ranking.verdict.startswith("These data cannot tell")


def test_the_data_are_never_blamed_for_an_interval_that_the_poisson_loss_gives():
    chance, advised = np.random.default_rng(3), 0
    for _ in range(60):
        counts = survey(chance, [0, 0.3, 0.5, 0, -0.3], np.full(5, 12), 0.3)
        found, likely = fit(counts), fit(counts, loss="poisson")
        advised += found.needs_poisson
        if (np.isinf(found.margins) & np.isfinite(likely.margins)).any():
            assert "Use the Poisson loss" in found.notes[0]
        elif found.needs_poisson:
            assert likely.deviance < found.deviance - 4
        assert not likely.needs_poisson
    assert 0 < advised < 30
