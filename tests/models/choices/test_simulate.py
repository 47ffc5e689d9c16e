import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from socialfield import ScenarioError, SimulationError, load, save, simulate
from socialfield.formats.links import from_token, to_token
from socialfield.formats.presets import ALL_PRESETS
from socialfield.formats.result_files import WRITERS
from socialfield.models.choices import controls as edits


def two_choices(**keys):
    group = {"utilities": [0, 0], "imitation": 0, "start": [1, 0]}
    data = {"model": "choices", "choices": ["A", "B"], "sympathy": [[1]], "groups": [group]}
    return load(data | {"duration": 3} | keys)


@pytest.mark.parametrize(
    ("imitation", "giving_up", "start"), [(1, 0.2, 0.01), (0.3, 0.9, 0.8), (4, 0, 1e-20)]
)
def test_logistic_growth_follows_its_closed_form(imitation, giving_up, start):
    scenario = load("logistic-growth").with_values(
        imitation=imitation, giving_up=giving_up, start=start
    )
    result = simulate(scenario)
    limit = 1 - giving_up / imitation
    exact = limit / (1 + (limit / start - 1) * np.exp(-imitation * limit * result.t))
    np.testing.assert_allclose(result.P[:, 0, 1], exact, rtol=1e-6)


def test_a_habit_that_all_but_died_comes_back_on_time():
    changes = [{"at": 100, "set": {"imitation": 2, "giving_up": 0}}]
    scenario = load("logistic-growth").with_values(imitation=0, giving_up=2, start=1, duration=200)
    assert simulate(scenario.with_values(changes=changes)).P[-1, 0, 1] == pytest.approx(
        0.5, abs=1e-5
    )


def test_gravity_is_the_papers_equation_on_its_table_2():
    scenario = load("gravity")
    U, D = np.array(scenario.utilities), np.array(scenario.distances) + np.eye(11)
    assert (1 / D[~np.eye(11, dtype=bool)]).mean() == pytest.approx(
        1, abs=2e-3
    )  # as it is normalised
    result, pull = simulate(scenario), 2 * np.sinh(U[:, None] - U) / D
    plain = solve_ivp(
        lambda _, p: p * (pull @ p),
        (0, 40),
        np.full(11, 1 / 11),
        t_eval=result.t,
        rtol=1e-10,
        atol=1e-12,
    )
    np.testing.assert_allclose(result.P[:, 0], plain.y.T, atol=1e-7)
    assert result.x[result.P[-1, 0].argmax()] == "Bayern"


def test_the_line_is_a_set_of_choices():
    line = load("polarization").with_values(
        points=12, imitation1=0.5, spontaneous2=0.3, s12=0.4, size2=2
    )
    expected = simulate(line)
    x = expected.x
    groups = [
        group.model_dump(include={"imitation", "avoidance", "size"})
        | {
            "utilities": (-0.5 * (20 * (x - group.preferred) / group.indifference) ** 2).tolist(),
            "spontaneous": group.spontaneous * expected.dx,
            "start": start.tolist(),
        }
        for group, start in zip(line.groups, expected.P[0], strict=True)
    ]
    distances = np.exp(20 * abs(x[:, None] - x) / line.range).tolist()
    same = two_choices(
        choices=list("abcdefghijkl"),
        groups=groups,
        distances=distances,
        sympathy=line.sympathy,
        duration=600,
    )
    assert abs(simulate(same).P - expected.P).sum(axis=2).max() < 1e-4


def test_each_process_has_its_own_utilities():
    group = {"utilities": [0, 0.5], "interaction_utilities": [1, 0], "start": [1, 1]}
    alone = simulate(two_choices(groups=[group | {"imitation": 0, "spontaneous": 1}], duration=50))
    assert alone.P[-1, 0, 1] == pytest.approx(np.e / (1 + np.e))
    assert simulate(two_choices(groups=[group], duration=50)).P[-1, 0, 0] == pytest.approx(1)


def test_rates_may_depend_on_time_through_a_change():
    scenario = two_choices(changes=[{"at": 1, "set": {"U1_1": 1}}])
    result = simulate(scenario, rates=lambda t: [[[0, 0], [t, 0]]])
    np.testing.assert_allclose(result.P[:, 0, 0], np.exp(-(result.t**2) / 2), rtol=1e-6)


def test_pair_rates_give_the_second_order_reaction():
    pairs = np.zeros((1, 1, 2, 2, 2, 2))
    pairs[0, 0, 1, 1, 0, 0] = 2  # two who hold A meet, and both turn to B
    result = simulate(two_choices(), pair_rates=pairs)
    np.testing.assert_allclose(result.P[:, 0, 0], 1 / (1 + 2 * result.t), rtol=1e-6)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: two_choices(choices=["A", "B", "C"]), "utilities of group 1 must have 3 entries"),
        (lambda: two_choices(distances=[[0, 1], [2, 0]]), "the same both ways"),
        (lambda: two_choices(distances=[[0, 0], [0, 0]]), "'A' and 'B' must be at least"),
        (lambda: two_choices(duration="auto"), "must be a number for the model 'choices'"),
        (lambda: two_choices(model="choice"), "Did you mean 'choices'"),
        (lambda: two_choices(distance=1), "Did you mean 'distances'"),
        (lambda: two_choices().with_values(U1_2=99), "from -20 to 20, not 99"),
        (lambda: simulate(two_choices(), rates=[1, 2]), "shape (1, 2, 2)"),
        (lambda: simulate(two_choices(), rates=lambda t: np.full((1, 2, 2), 1 - t)), "at least 0"),
        (lambda: simulate(load("compromise"), rates=[1]), "'line' does not take rates"),
    ],
)
def test_bad_input_is_explained(attempt, words):
    with pytest.raises(ScenarioError, match=re.escape(words)):
        attempt()


def test_a_run_that_never_calms_down_ends_with_advice(monkeypatch):
    monkeypatch.setattr("socialfield.solvers.master_equation._MOST_WORK", 500)
    with pytest.raises(SimulationError, match="Shorten the duration"):
        simulate(two_choices(duration=1e6), rates=lambda t: [[[0, 1], [1 + np.sin(t), 0]]])


def test_the_transport_presets_claims_hold():
    scenario = load("transport")
    results = [simulate(scenario.with_values(s21=s21)) for s21 in (1, 0)]
    assert [r.x[r.P[-1, 1].argmax()] for r in results] == ["Bicycle", "Car"]


def test_timed_changes_follow_their_group_when_another_goes():
    scenario = load("transport").with_values(changes=[{"at": 1, "set": {"U1_1": 1, "U2_4": 2}}])
    after = edits.with_choice(edits.without_group(scenario, 0))
    assert [change.set for change in after.changes] == [{"U1_4": 2}]
    assert edits.without_last_choice(after).changes == after.changes


@pytest.mark.parametrize("name", ALL_PRESETS)
def test_every_preset_survives_a_file_and_a_link_and_gives_result_files(name, tmp_path):
    scenario = load(name)
    save(scenario, tmp_path / "saved.toml")
    assert load(tmp_path / "saved.toml") == from_token(to_token(scenario)) == scenario
    result = simulate(scenario.with_values(frames=2))
    for suffix, write in WRITERS.items():
        with (tmp_path / f"run{suffix}").open("wb") as file:
            write(result, file)
    assert np.array_equal(np.load(tmp_path / "run.npz")["P"], result.P)
    assert len((tmp_path / "run.csv").read_bytes().splitlines()) == 1 + result.P.size
