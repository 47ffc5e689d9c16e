import csv
import itertools

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from socialfield import ScenarioError, load, simulate
from socialfield.cli.main import main
from socialfield.models.plane.outcome import describe_plane, overlaps
from socialfield.models.plane.simulate import plane_states
from socialfield.models.registry import from_mapping
from socialfield.solvers.compiled.lattice_fluxes import drift_and_diffusion, new_links
from socialfield.theory.spaces import Lattice
from tests.manual import example


def mixture(n, **keys):
    bell = {"shape": "gaussian", "center": [0.6, 0.4, 0.5, 0.5][:n], "width": 0.3}
    first = {"preferred": [0.3, 0.7, 0.5, 0.4][:n], "indifference": 9, "avoidance": 0.5}
    second = {"preferred": [0.8, 0.4, 0.2, 0.6][:n], "indifference": 12, "size": 2, "start": bell}
    return from_mapping(
        {
            "model": "plane",
            "duration": 5,
            "frames": 4,
            "range": 3,
            "sympathy": [[0.9, 0.3], [0.6, 1]],
            "groups": [first | {"spontaneous": 0.4}, second | {"avoidance": 1.5}],
        }
        | keys
    )


class Dense:
    """The model's formulas with a full matrix of rates."""

    def __init__(self, scenario):
        axis, self.dx = np.linspace(0.05, 1, scenario.points, retstep=True)
        self.scenario, self.n = scenario, scenario.dimensions
        self.x = np.array(list(itertools.product(axis, repeat=self.n)))
        self.jumps = self.x[:, None] - self.x  # [to, from, dimension]
        distance = np.abs(self.jumps).sum(axis=2)
        self.readiness = []
        for group in scenario.groups:
            U = -0.5 * (((self.x - group.preferred) * 20 / group.indifference) ** 2).sum(axis=1)
            exponent = U[:, None] - U - distance * 20 / scenario.range
            self.readiness.append(np.exp(exponent) * (distance > 0))

    def rates(self, p):
        groups, w = self.scenario.groups, []
        for who, row, readiness in zip(groups, self.scenario.sympathy, self.readiness, strict=True):
            urge = who.spontaneous * self.dx**self.n
            for whom, s, q in zip(groups, row, p, strict=True):
                met = who.imitation * s * q[:, None] + who.avoidance * (1 - s) * q
                urge = urge + whom.size * met
            w.append(readiness * urge)
        return np.array(w)

    def moments(self, p):
        w, d = self.rates(p), self.jumps
        return np.einsum("atf,tfi->afi", w, d), np.einsum("atf,tfi,tfj->afij", w, d, d)

    def boltzmann(self, p):
        w = self.rates(p)
        return np.einsum("atf,af->at", w, p) - w.sum(axis=1) * p

    def fokker_planck(self, p):
        """Link by link."""
        (K, Q), dx, points = self.moments(p), self.dx, self.scenario.points
        QP, net = Q * p[..., None, None], np.zeros(p.shape)
        strides = [points ** (self.n - 1 - i) for i in range(self.n)]

        def slope(k, i, j):
            place = k // strides[j] % points
            back, on = int(place > 0), int(place < points - 1)
            rise = QP[:, k + on * strides[j], i, j] - QP[:, k - back * strides[j], i, j]
            return rise / ((back + on) * dx)

        for k, (i, stride) in itertools.product(range(len(self.x)), enumerate(strides)):
            if k // stride % points < points - 1:
                m = k + stride
                z = dx * (K[:, k, i] / Q[:, k, i, i] + K[:, m, i] / Q[:, m, i, i])
                flux = z / np.expm1(z) * (np.exp(z) * QP[:, k, i, i] - QP[:, m, i, i]) / (2 * dx)
                mixed = -sum(slope(k, i, j) + slope(m, i, j) for j in range(self.n) if j != i) / 4
                most = [np.trace(QP[:, end], axis1=1, axis2=2) / dx for end in (k, m)]
                flux += np.clip(mixed, -most[1], most[0])
                net[:, k] -= flux / dx
                net[:, m] += flux / dx
        return net

    def frames(self, start, t):
        slope = getattr(self, self.scenario.equation.replace("-", "_"))
        solution = solve_ivp(
            lambda _, p: slope(p.reshape(start.shape)).ravel(),
            (0, t[-1]),
            start.ravel(),
            t_eval=t,
            rtol=1e-8,
            atol=1e-12,
        )
        return solution.y.T.reshape(-1, *start.shape)


@pytest.mark.parametrize(
    ("equation", "n", "points"),
    [
        ("boltzmann", 2, 6),
        ("boltzmann", 2, 13),
        ("boltzmann", 3, 4),
        ("boltzmann", 4, 3),
        ("fokker-planck", 2, 5),
        ("fokker-planck", 3, 3),
    ],
)
def test_it_agrees_with_dense_matrices(equation, n, points):
    scenario = mixture(n, equation=equation, points=points)
    result, dense = simulate(scenario), Dense(scenario)
    assert result.x == pytest.approx(dense.x)
    assert np.abs(result.P[-1] - result.P[0]).sum() > 0.01
    assert np.abs(result.P - dense.frames(result.P[0], result.t)).sum(axis=2).max() < 1e-6
    K, Q = dense.moments(result.P[-1])
    np.testing.assert_allclose(result.K[-1], K, rtol=1e-10, atol=1e-16)
    np.testing.assert_allclose(result.Q[-1], Q, rtol=1e-10, atol=1e-16)


@pytest.mark.parametrize(
    ("equation", "L"), [("boltzmann", 6), ("boltzmann", 2), ("fokker-planck", 6)]
)
def test_one_dimension_is_the_line(equation, L):
    plane = mixture(1, equation=equation, points=30, changes=[{"at": 2, "set": {"L1": L}}])
    data = plane.model_dump() | {"model": "line"}
    for group in data["groups"]:
        (group["preferred"],) = group["preferred"]
    (data["groups"][1]["start"]["center"],) = data["groups"][1]["start"]["center"]
    ours, line = simulate(plane), simulate(from_mapping(data))
    for name in "PKQV":
        expected = getattr(line, name)
        found = getattr(ours, name).reshape(expected.shape)
        assert found == pytest.approx(expected, abs=2e-4 * np.abs(expected).max())
    assert ours.remainder_share.max() < 1e-12
    assert not ours.curl.any()


def test_a_full_tensor_moves_the_mean_by_K_and_the_covariance_by_Q():
    lattice = Lattice(60, 2)
    d = lattice.places - 0.525
    p = np.exp(-(d**2).sum(axis=1) / 0.01)
    p /= p.sum()
    K, Q = np.array([0.3, -0.2]), np.array([[2, -0.9], [-0.9, 1]])
    everywhere = np.ones(len(p))
    links = new_links(lattice, 1)
    slope = drift_and_diffusion(links, K[:, None] * everywhere, Q[..., None] * everywhere, p)
    assert slope @ d == pytest.approx(K, rel=1e-6)
    assert (slope * d.T) @ d == pytest.approx(Q, rel=1e-3)


def test_diffusion_conserves_mass_and_takes_nothing_from_an_empty_point():
    random, lattice = np.random.default_rng(0), Lattice(6, 3)
    p = random.random(216) * (random.random(216) < 0.5)
    jump = random.choice([-3, -1, 1, 2], (3, 216)) * lattice.dx  # Q of rank one is the worst case
    slope = drift_and_diffusion(new_links(lattice, 1), jump, jump[:, None] * jump, p)
    assert abs(slope.sum()) < 1e-12
    assert slope[p == 0].min() >= 0


def test_the_stepper_keeps_mass_and_sign_from_a_narrow_start():
    bell = {"shape": "gaussian", "center": [0.3, 0.6], "width": 0.03}
    group = {"preferred": [0.7, 0.3], "indifference": 9, "spontaneous": 1, "start": bell}
    scenario = mixture(2, equation="fokker-planck", points=20, groups=[group], sympathy=[[1]])
    states, _ = plane_states(scenario, np.linspace(0, 5, 11))
    assert states.sum(axis=2) == pytest.approx(1, abs=1e-12)
    assert states.min() > -1e-4 / 400


@pytest.mark.parametrize(("n", "points"), [(2, 8), (2, 20), (3, 7)])
def test_spontaneous_changes_rest_at_exp_2U(n, points):
    group = {"preferred": [0.4] * n, "indifference": 9, "imitation": 0, "spontaneous": 50}
    result = simulate(mixture(n, points=points, duration=200, groups=[group], sympathy=[[1]]))
    expected = np.exp(-(((result.x - 0.4) * 20 / 9) ** 2).sum(axis=1))
    assert np.abs(result.P[-1, 0] - expected / expected.sum()).sum() < 1e-4


def test_one_sided_dislike_rests_at_exp_2U_over_the_other_group():
    snobs, crowd = mixture(2).model_dump()["groups"]
    snobs |= {"imitation": 0, "spontaneous": 0, "avoidance": 100}
    groups = [snobs, crowd | {"imitation": 0}]
    result = simulate(mixture(2, points=8, duration=1e4, groups=groups, sympathy=[[1, 0], [1, 1]]))
    expected = np.exp(-(((result.x - (0.3, 0.7)) * 20 / 9) ** 2).sum(axis=1)) / result.P[0, 1]
    assert result.P[-1, 0] == pytest.approx(expected / expected.sum(), rel=1e-6)


def test_a_stiff_run_agrees_with_an_implicit_method():
    group = {"preferred": [0.3, 0.3], "indifference": 3.6, "imitation": 0, "spontaneous": 1}
    scenario = mixture(2, points=18, duration=100, groups=[group], sympathy=[[1]])
    result = simulate(scenario)
    (w,) = Dense(scenario).rates(result.P[0])
    assert 100 * w.sum(axis=0).max() > 1e4
    A = w - np.diag(w.sum(axis=0))
    exact = solve_ivp(
        lambda _, p: A @ p, (0, 100), result.P[0, 0], "BDF", result.t, jac=A, rtol=1e-7, atol=1e-11
    )
    assert np.abs(result.P[:, 0] - exact.y.T).sum(axis=1).max() < 1e-3


@pytest.mark.parametrize(
    ("n", "keys", "message"),
    [
        (3, {"points": 35}, "points must be at most 34 in 3 dimensions, not 35"),
        (2, {"points": 201}, "points must be a whole number from 2 to 200"),
        (2, {"frames": 1000}, "Use fewer frames or grid points"),
        (2, {"equation": "jumps"}, "equation must be 'boltzmann' or 'fokker-planck'"),
        (2, {"memory": 1}, "Unknown key 'memory'"),
        (2, {"duration": "auto"}, "duration must be a number"),
    ],
)
def test_what_is_out_of_bounds_is_refused(n, keys, message):
    with pytest.raises(ScenarioError, match=message):
        mixture(n, **keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"preferred": [0.5] * 5}, "must have at most 4 entries, not 5"),
        ({"preferred": [0.5]}, "preferred of group 2 must have 2 entries"),
        ({"start": {"shape": "gaussian", "center": [0.5]}}, "center of the start of group 2 must"),
        ({"start": {"shape": "drawn"}}, "shape is 'uniform' or 'gaussian'"),
    ],
)
def test_a_group_must_fit_the_space(keys, message):
    first, second = mixture(2).model_dump()["groups"]
    with pytest.raises(ScenarioError, match=message):
        mixture(2, groups=[first, second | keys])


def peaks(result, a):
    p = np.pad(result.P[-1, a].reshape(result.shape), 1)
    around = np.lib.stride_tricks.sliding_window_view(p, (3, 3)).max(axis=(2, 3)).ravel()
    return result.x[(result.P[-1, a] == around) & (around > 0.05 * p.max())]


def test_the_groups_of_the_compromise_meet_halfway_or_form_camps():
    scenario = load("plane-compromise")
    result = simulate(scenario)
    assert describe_plane(result)[0].startswith("Common ground")
    assert np.vstack([peaks(result, 0), peaks(result, 1)]) == pytest.approx(0.52, abs=0.04)
    corners = {"x1_1": 0.05, "x1_2": 1, "x2_1": 1, "x2_2": 0.05}
    for values, name in (corners, "Two camps"), ({"L1": 5, "L2": 5}, "Apart"):
        split = simulate(scenario.with_values(**values))
        assert describe_plane(split)[0].startswith(name)
        town, country = split.x[split.P[-1].argmax(axis=1)]
        assert np.linalg.norm(town - country) > 0.4


def test_the_admirers_have_a_second_peak_until_the_stars_come_near():
    scenario = load("plane-followers")
    home, away = peaks(simulate(scenario), 0)
    assert home == pytest.approx([0.28, 0.32], abs=0.1)
    assert away == pytest.approx([0.76, 0.72], abs=0.1)
    assert len(peaks(simulate(scenario.with_values(x2_1=0.45, x2_2=0.45)), 0)) == 1


def test_the_restless_are_pushed_into_a_lopsided_ring():
    result = simulate(load("plane-avoidance"))
    assert peaks(result, 0) == pytest.approx(0.48, abs=0.03)
    assert overlaps(result)[0] < 0.2
    offset, restless = (result.x - 0.48) @ [1, 1j], result.P[-1, 1]
    assert restless[np.abs(offset) < 0.2].sum() < 0.05
    quarters = [
        restless[np.abs(np.angle(offset / 1j**k / (1 + 1j))) < 0.78].sum() for k in range(4)
    ]
    assert quarters[0] > quarters[1] > quarters[2] > 0.1
    assert quarters[1] == pytest.approx(quarters[3])


def test_the_manuals_example_gives_both_kinds_of_file(tmp_path):
    (source := tmp_path / "plane.toml").write_text(example("docs/model/plane.md", "toml"))
    for name in ("r.npz", "r.csv"):
        with pytest.raises(SystemExit) as ending:
            main(["run", str(source), "--set", "frames=3", "--out", str(tmp_path / name)])
        assert not ending.value.code
    arrays = np.load(tmp_path / "r.npz")
    assert arrays["Q"].shape == (3, 2, 576, 2, 2)
    assert (arrays["curl"] > 0).all()
    *_, last = csv.DictReader((tmp_path / "r.csv").read_text().splitlines())
    assert float(last["Q12"]) == arrays["Q"][-1, -1, -1, 0, 1]
    assert float(last["remainder2"]) == arrays["remainder"][-1, -1, -1, 1]
