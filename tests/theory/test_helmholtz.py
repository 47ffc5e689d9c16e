import numpy as np
import pytest

from socialfield.theory.helmholtz import largest_curl, split_force
from socialfield.theory.kernels import Kernel
from socialfield.theory.spaces import Lattice


@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_gradient_has_no_remainder(n):
    lattice = Lattice(7, n)
    x, A = lattice.places, np.random.default_rng(n).normal(size=(n, n))
    V = np.einsum("pi,ij,pj->p", x, A, x)
    force = -((A + A.T) @ x.T)[:, None]
    field, remainder, share = split_force(lattice, force)
    assert field[0] == pytest.approx(V - V.min(), abs=1e-12)
    assert max(np.abs(remainder).max(), share[0], largest_curl(lattice, force)[0]) < 1e-12


def test_a_whirl_is_all_remainder_and_leaves_the_field_of_a_mixture_alone():
    lattice = Lattice(60, 2)
    x, y = lattice.places.T - 0.525
    whirl = np.array([[-y], [x]]) * np.exp(-(x**2 + y**2) / 0.02)
    assert split_force(lattice, whirl).share == pytest.approx(1, abs=1e-4)
    pull = -0.03 * np.array([[x], [y]])
    field, remainder, share = split_force(lattice, whirl + pull)
    assert remainder == pytest.approx(whirl, abs=0.02 * whirl.max())
    assert field == pytest.approx(split_force(lattice, pull).field, abs=0.01 * field.max())
    assert share == pytest.approx(np.linalg.norm(whirl) / np.linalg.norm(whirl + pull), rel=0.02)


def test_the_curl_of_a_rigid_rotation_is_twice_its_rate():
    lattice = Lattice(5, 3)
    x, y, z = lattice.places.T
    assert largest_curl(lattice, np.array([[-3 * z], [y], [3 * x]])) == pytest.approx(6)


def test_no_force_has_no_field_and_no_remainder():
    assert not any(part.any() for part in split_force(Lattice(4, 2), np.zeros((2, 1, 16))))


def test_a_point_does_not_drown_its_neighbours():
    values = np.full(9, 1e-40)
    values[4] = 1
    step = np.exp(-0.475 / 0.5)
    expected = 1e-40 * (4 * step + 4 * step**2)
    assert Kernel(Lattice(3, 2), 0.5).sum(values)[4] == pytest.approx(expected, 1e-12, 0)
