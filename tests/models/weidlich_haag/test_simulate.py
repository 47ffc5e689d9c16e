import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from socialfield import ScenarioError, load, simulate
from socialfield.formats.scenario_text import parse
from tests.manual import example


def leads(scenario):
    P = simulate(scenario).P
    return P[..., 0] - P[..., 1]


@pytest.mark.parametrize(("kappa", "lead"), [(0.95, 0), (1.05, 0.3707), (1.5, 0.8586)])
def test_the_pitchfork(kappa, lead):
    final = leads(load("pitchfork").with_values(kappa11=kappa, duration=300))[-1, 0]
    assert final == pytest.approx(lead, abs=5e-5)
    assert final == pytest.approx(math.tanh(kappa * final), abs=1e-8)


@pytest.mark.parametrize(("kappa", "circles"), [(1.2, True), (0.9, False)])
def test_two_groups_circle_or_rest(kappa, circles):
    late = leads(load("fashion-cycle").with_values(kappa11=kappa, kappa22=kappa, duration=60))[-60:]
    assert np.ptp(late) > 1 if circles else np.ptp(late) < 1e-4


def test_the_hysteresis_preset_holds_out_and_then_flips_both_ways():
    scenario = load("hysteresis")
    t, lead = simulate(scenario).t, leads(scenario)[:, 0]
    before = lead[np.searchsorted(t, [change.at for change in scenario.changes]) - 1]
    assert np.sign([*before, lead[-1]]).tolist() == [-1, -1, 1, 1, 1, -1, -1]


def test_many_groups_and_choices_follow_the_papers_equation():
    random = np.random.default_rng(1)
    delta, kappa, nu = random.normal(size=(3, 4)), random.normal(size=(3, 3)), [0.5, 1, 2]
    groups = [{"preferences": d, "spontaneous": n} for d, n in zip(delta.tolist(), nu, strict=True)]
    scenario = load("pitchfork").with_values(
        choices=list("abcd"), coupling=kappa.tolist(), groups=groups, duration=0.5
    )

    def slope(_, flat):
        p = flat.reshape(3, 4)
        U = delta + kappa @ p
        return [
            nu[a] * (np.exp(U[a, x] - U[a]) @ p[a] - np.exp(U[a] - U[a, x]).sum() * p[a, x])
            for a, x in np.ndindex(3, 4)
        ]

    expected = solve_ivp(slope, (0, 0.5), np.full(12, 0.25), rtol=1e-10, atol=1e-12).y[:, -1]
    np.testing.assert_allclose(simulate(scenario).P[-1].ravel(), expected, atol=1e-7)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"kappa11": 6}, "from -5 to 5, not 6"),
        ({"coupling": [[1, 1]]}, "1 x 1 matrix"),
        ({"choices": ["a", "b", "c"]}, "preferences of group 1 must have 3 entries"),
        ({"diagram": "kappa"}, "Did you mean 'kappa11'"),
    ],
)
def test_bad_values_are_explained(values, words):
    with pytest.raises(ScenarioError, match=words):
        load("pitchfork").with_values(**values)


def test_the_example_in_the_manual():
    text = example("docs/model/weidlich-haag.md", "toml")
    assert f"ends at {100 * simulate(parse(text.encode())).P[-1, 0, 0]:.2f} %" in text
