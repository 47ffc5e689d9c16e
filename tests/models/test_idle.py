"""A control says that it has no effect just when moving it leaves the run as it is."""

import json
import random
from dataclasses import fields, is_dataclass

import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.dashboard.animations.words import words
from socialfield.errors import ScenarioError, SimulationError
from socialfield.formats.presets import ALL_PRESETS
from socialfield.models.controls import Number, dotted
from socialfield.models.registry import from_mapping, model_of
from socialfield.scenario.parameters import put, value_at

OF_THE_VIEW = {("duration",), ("frames",), ("points",), ("followed",)}
SMALL = {"line": {"points": 12}, "plane": {"points": 5}, "network": {"people": 6, "points": 8}}


def numbers_in(part):
    if isinstance(part, Number):
        return [part]
    if is_dataclass(part):
        part = [getattr(part, field.name) for field in fields(part)]
    return [it for each in part for it in numbers_in(each)] if type(part) in (list, tuple) else []


def sliders(scenario):
    controls = model_of(scenario).controls
    found = numbers_in([controls.main(scenario), controls.more(scenario)])
    return [it for it in found if it.path not in OF_THE_VIEW and not it.disabled]


def moved(scenario, slider, value):
    data = scenario.model_dump(mode="json")
    for path in (slider.path, *slider.copies):
        put(data, path, value)
    return from_mapping(json.loads(json.dumps(data)))


def course(scenario):
    result = simulate(scenario)
    felt = result.S[:, result.adjacency > 0] if scenario.model == "network" else []
    return np.append(result.P, felt)


def said_to_be_idle(scenario, segment=0):
    return words(scenario, ("", ""), [])["panel"][segment]["idle"]


def disagreements(scenario):
    before, idle = course(scenario), said_to_be_idle(scenario)
    for slider in sliders(scenario):
        low, high, _ = slider.quantity.slider or (1, 9, 1)
        now = value_at(scenario.model_dump(), slider.path)
        value = low + (high - low) * (0.37 if abs(now - low) > 0.45 * (high - low) else 0.63)
        other = moved(scenario, slider, round(value) if slider.quantity.whole else value)
        try:
            after = course(other)
        except SimulationError:  # an effect too, as of a long memory in steep wells
            after = np.empty(0)
        is_same = before.shape == after.shape and np.abs(after - before).max() < 1e-9
        if is_same != (dotted(slider.path) in idle):
            yield slider.label, idle.get(dotted(slider.path))


def small(name, **values):
    scenario = load(name)
    brief = {"frames": 3, "duration": 0.5, "changes": []} | SMALL.get(scenario.model, {})
    return scenario.with_values(**brief).with_values(**values)


def with_new_group(name):
    return model_of(small(name)).controls.edited(small(name), "add-group")


def starting(name, *starts, **values):
    groups = small(name).model_dump()["groups"]
    groups = [group | {"start": start} for group, start in zip(groups, starts, strict=True)]
    return small(name, groups=groups, **values)


CASES = {
    **{
        name: small(name) for name in ALL_PRESETS if name not in ("small-crowd", "rolling-downhill")
    },
    **{
        f"{name} with a new group": with_new_group(name)
        for name in ("polarization", "transport", "hawk-dove", "pitchfork")
    },
    "all like all, and only avoid": small("polarization", s12=1, s21=1),
    "no rates": small("compromise", imitation1=0, imitation2=0),
    "dislike comes later": small("one-sided-dislike", changes=[{"at": 0.2, "set": {"s21": 0}}]),
    "set anew when it counts": small(
        "one-sided-dislike", changes=[{"at": 0.2, "set": {"s21": 0, "L2": 4}}]
    ),
    "a still group in the plane": small("plane-avoidance", s21=1),
    "nobody walks": starting(
        "transport", [3, 2, 1, 0], [1, 0, 2, 0], spontaneous1=0, spontaneous2=0, distances=None
    ),
    "other utilities in meetings": model_of(small("transport")).controls.edited(
        small("transport", spontaneous1=0), "split", 0
    ),
    "no contacts": small("compromise", contacts11=0, contacts12=0, contacts21=0),
    "contacts with the disliked only": small("polarization", contacts11=0, imitation1=1),
    "ranges of their own": small("compromise", R1=2, R2=3),
    "an own range of the unmoved": small("one-sided-dislike", R2=3),
    "an unused parameter": small("double-well", parameters={"barrier": 1, "tilt": 1, "k": 2}),
    "parameters of the unmoved": small("double-well", spontaneous1=0),
    "a utility for meetings alone": small(
        "compromise", parameters={"k": 2}, interaction_utility1="k * x"
    ),
    "a utility for meetings that move no one": small(
        "one-sided-dislike", parameters={"k": 2}, interaction_utility2="k * x", spontaneous2=1
    ),
    "an unheard broadcaster": small("slow-campaign", s12=0),
    "a broadcaster and a still public": small("slow-campaign", imitation1=0),
    "sympathy on a ramp from 0": small(
        "compromise", s11=0, s12=0, changes=[{"at": 0, "over": 1, "set": {"s12": 1}}]
    ),
    "a ramp sets out from a value": small(
        "one-sided-dislike",
        changes=[{"at": 0.2, "set": {"s21": 0}}, {"at": 0.2, "over": 0.2, "set": {"L2": 4}}],
    ),
    "a range that only a change sets": small("compromise", changes=[{"at": 0.2, "set": {"R1": 4}}]),
    "no adopters": small("logistic-growth", start=0),
    "only adopters": small("logistic-growth", start=1, giving_up=0),
    "no exchange": small("gravity", rate=0),
    "only hawks": starting("hawk-dove", [1, 0]),
    "no scissors": starting("rock-paper-scissors", [2, 1, 0]),
    "no imitation of success": small("matching-pennies", imitation2=0),
    "an even split": starting("pitchfork", [0.5, 0.5]),
    "frozen sympathy": small("cliques", adaptation=0, sympathy=1),
    "frozen dislike": small("cliques", adaptation=0, sympathy=0, avoidance=0),
    "no ties": small("cliques", density=0),
    "all alike": small("all-agree", diversity=0),
}


@pytest.mark.parametrize("name", CASES)
def test_a_control_is_said_to_be_idle_just_when_the_run_ignores_it(name):
    assert list(disagreements(CASES[name])) == []


@pytest.mark.parametrize("seed", range(12))
def test_so_it_is_with_rates_and_sympathies_at_their_ends(seed):
    chance = random.Random(seed)
    scenario = small(chance.choice(["polarization", "plane-avoidance", "transport"]))
    ends = [name for name in scenario.parameters if name[:2] in ("s1", "s2", "im", "av", "sp")]
    scenario = scenario.with_values(**{name: chance.choice([0, 0, 1]) for name in ends})
    assert list(disagreements(scenario)) == []


def test_the_crowd_is_told_how_to_get_moving_and_the_advice_works():
    scenario = load("one-sided-dislike")
    assert "Lower their sympathy, or choose Both" in said_to_be_idle(scenario)["groups.1.preferred"]
    both = model_of(scenario).controls.edited(scenario, "process", "Both")
    for advised in (scenario.with_values(s21=0.5), both):
        assert "groups.1.preferred" not in said_to_be_idle(advised)
        crowd = simulate(advised).P[:, 1]
        assert np.abs(crowd[-1] - crowd[0]).sum() > 0.1


def test_a_control_falls_idle_from_a_timed_change_on():
    scenario = load("polarization").with_values(changes=[{"at": 100, "set": {"s21": 1}}])
    assert ["groups.1.preferred" in said_to_be_idle(scenario, k) for k in (0, 1)] == [False, True]


def test_on_a_map_a_control_is_idle_only_if_it_is_so_along_the_axes():
    scenario = load("one-sided-dislike")
    for axes, is_idle in (("L1", "R"), True), (("L1", "s21"), False):
        assert (
            "groups.1.preferred" in words(scenario, ("", ""), [], axes)["panel"][0]["idle"]
        ) is is_idle


def test_individuals_have_no_memory_and_say_so():
    assert "individuals have no memory" in said_to_be_idle(load("small-crowd"))["memory"]
    with pytest.raises(ScenarioError, match="memory must be 0 for individuals"):
        load("small-crowd").with_values(memory=1)
