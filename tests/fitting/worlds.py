"""Counts made from known parameters, by the paper's formula written out plainly."""

from types import SimpleNamespace

import numpy as np

from socialfield.tables.counts import Counts


def world(regions=8, periods=3, seed=0, imitation=None, avoidance=None, lasting=True, heads=1e6):
    """`imitation` and `avoidance` are [who, whom], in units of the spontaneous rate."""
    chance = np.random.default_rng(seed)
    given = [np.array(rates, float) for rates in (imitation, avoidance) if rates is not None]
    groups = len(given[0]) if given else 1
    imitation, avoidance = (
        np.zeros((groups, groups)) if rates is None else np.array(rates, float)
        for rates in (imitation, avoidance)
    )
    people = np.round(heads * chance.lognormal(0, 0.6, (groups, periods, regions)))
    P = people / people.sum(axis=2, keepdims=True)
    U, W = chance.normal(0, 0.4, (2, groups, periods, regions))
    U, W = (each - each.mean(axis=2, keepdims=True) for each in (U, W))
    near = np.triu(chance.lognormal(0, 0.8, (1 if lasting else periods, regions, regions)), 1)
    near = near + near.mT
    near *= regions * (regions - 1) / near.sum(axis=(1, 2), keepdims=True)
    near = np.broadcast_to(near, (periods, regions, regions))
    nu = chance.uniform(0.001, 0.003, periods)
    moves = np.zeros((groups, periods, regions, regions))
    for a, t, i, j in np.ndindex(moves.shape):
        met = imitation[a] @ P[:, t, j] + avoidance[a] @ P[:, t, i]
        urge = np.exp(U[a, t, j] - U[a, t, i]) + met * np.exp(W[a, t, j] - W[a, t, i])
        moves[a, t, i, j] = people[a, t, i] * nu[t] * urge * near[t, i, j]

    def counts(moves=moves, people=people):
        names = [f"R{k}" for k in range(regions)]
        return Counts(names, range(2000, 2000 + periods), moves, people, "abcdef"[:groups])

    def noisy(seed=0, misfit=0.0):
        chance = np.random.default_rng(seed)
        return counts(chance.poisson(moves * chance.lognormal(0, misfit, moves.shape)))

    return SimpleNamespace(
        U=U, W=W, nu=nu, near=near, people=people, moves=moves, counts=counts, noisy=noisy
    )


def survey(chance, U, people, rate, imitation=0.0, avoidance=0.0, spontaneous=1.0, misfit=0.0):
    """One period's Poisson counts. Meetings have utilities of their own, and some pairs no tie."""
    U, people = np.asarray(U, float), np.asarray(people, float)
    size, P = len(U), people / people.mean()
    near = np.triu(chance.lognormal(0, 0.8, (size, size)) * (chance.random((size, size)) < 0.9), 1)
    W = chance.normal(0, 0.4, size)
    met = (imitation * P + avoidance * P[:, None]) * np.exp(W - W[:, None])
    urge = spontaneous * np.exp(U - U[:, None]) + met
    mean = rate / size * people[:, None] * urge * (near + near.T)
    moves = chance.poisson(mean * chance.lognormal(0, misfit, mean.shape))
    return Counts([f"R{k}" for k in range(size)], ["t"], moves, people)


# A class's answers before and after. Least squares gives up the two who leave the last answer.
RUNAWAY = [[9, 3, 1, 0, 2], [2, 8, 5, 1, 0], [1, 2, 7, 2, 2], [0, 1, 1, 9, 2], [0, 2, 0, 0, 10]]
