import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.models.game.equations import game_rest_points
from socialfield.models.game.outcome import describe_game, game_notices
from socialfield.models.game.scenario import groups_starting_at

CORNERS = {(1, 0): "unstable", (0, 1): "unstable", (0, 0): "unstable"}


def starting(name, *start):
    return load(name).with_values(groups=groups_starting_at(load(name), start))


def sentence(scenario):
    return ": ".join(describe_game(simulate(scenario), scenario)).replace("\u00a0", " ")


def free_shares(p):
    return tuple(np.round(np.ravel(p), 7))


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("prisoners-dilemma", {}, {0: "stable", 1: "unstable"}),
        ("hawk-dove", {}, {0: "unstable", 2 / 3: "stable", 1: "unstable"}),
        ("coordination", {}, {0: "stable", 0.6: "unstable", 1: "stable"}),
        ("rock-paper-scissors", {}, CORNERS | {(1 / 3, 1 / 3): "neutral"}),
        ("rock-paper-scissors", {"mutation1": 0.01}, {(1 / 3, 1 / 3): "stable"}),
        ("matching-pennies", {}, CORNERS | {(1, 1): "unstable", (0.5, 0.5): "neutral"}),
        ("coordination", {"A11_2_2": 0}, {0: "neutral", 1: "stable"}),
        ("coordination", {"A11_2_2": 0, "A11_1_1": 1}, {0: "neutral", 1: "unstable"}),
        # With payoffs of 3 on the diagonal alone, the outer ones solve 3 p (1 - p) = mutation.
        (
            "coordination",
            {"A11_1_1": 3, "A11_2_1": 0, "mutation1": 0.48},
            {0.2: "stable", 0.5: "unstable", 0.8: "stable"},
        ),
    ],
)
def test_the_rest_points_are_those_of_the_closed_forms(name, values, expected):
    rests = game_rest_points(load(name).with_values(**values))
    found = {free_shares(rest.P[:, :-1]): rest.stability for rest in rests}
    assert found == {free_shares(place): kind for place, kind in expected.items()}


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("hawk-dove", {}, "Stable equilibrium: the shares settle at 67 % Hawk and 33 % Dove."),
        ("hawk-dove", {"duration": 1}, "Still moving: at t = 1 "),
        ("hawk-dove", {"imitation1": 0}, "Nothing moves: the shares stay at 98 % Dove"),
        ("rock-paper-scissors", {}, "last swung between 13 % and 60 %."),
        ("rock-paper-scissors", {"mutation1": 0.01}, "the swings have shrunk"),
        ("rock-paper-scissors", {"A11_1_2": -1.5}, "the swings have grown"),
        ("rock-paper-scissors", {"frames": 9}, "faster than the frames can follow"),
    ],
)
def test_the_sentence(name, values, words):
    assert words in sentence(load(name).with_values(**values))


@pytest.mark.parametrize(
    ("name", "start", "words", "afterwards"),
    [
        ("coordination", [0.6, 0.4], "unstable rest point", "Stable equilibrium"),
        ("prisoners-dilemma", [1, 0], "unstable rest point", "100 % Defect"),
        ("rock-paper-scissors", [1, 1, 1], "circle around it", "Oscillation"),
        ("rock-paper-scissors", [1, 1, 0], "Nobody starts with Scissors", "Oscillation"),
    ],
)
def test_a_start_that_is_stuck_is_explained_and_the_remedy_works(name, start, words, afterwards):
    stuck = starting(name, start)
    (notice,) = game_notices(simulate(stuck), stuck)
    assert words in notice.text
    freed = stuck.with_values(**notice.values, duration=60)
    assert afterwards in sentence(freed)
    assert not game_notices(simulate(freed), freed)


def test_a_start_on_a_stable_rest_point_needs_no_nudge():
    scenario = starting("hawk-dove", [2, 1])
    assert not game_notices(simulate(scenario), scenario)
