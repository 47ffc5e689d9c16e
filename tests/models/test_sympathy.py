"""Sympathy acts by imitation, avoidance or both, and the panel's words say which."""

import numpy as np
import pytest

from socialfield import ScenarioError, load, simulate
from socialfield.models.registry import model_of

WITH_A_MATRIX = ["polarization", "compromise", "plane-followers", "transport"]


def choose(scenario, process):
    return model_of(scenario).controls.edited(scenario, "process", process)


def captions(scenario):
    return model_of(scenario).controls.captions(scenario)


@pytest.mark.parametrize("name", WITH_A_MATRIX)
@pytest.mark.parametrize(
    ("process", "rates", "hint", "cells"),
    [
        ("Imitation", (1, 0), "1 imitates, 0 ignores", ["imitates", "ignores", "imitates"]),
        ("Avoidance", (0, 1), "1 ignores, 0 avoids", ["ignores", "avoids", "avoids"]),
        ("Both", (1, 1), "1 imitates, 0 avoids", ["imitates", "avoids", "does both"]),
    ],
)
def test_the_hint_and_the_cells_follow_the_choice(name, process, rates, hint, cells):
    scenario = choose(load(name).with_values(s11=1, s12=0, s21=0.4), process)
    assert [(group.imitation, group.avoidance) for group in scenario.groups] == [rates] * 2
    shown = captions(scenario)
    assert (shown["process"], shown["sympathy"]) == (process, hint)
    assert [shown[f"sympathy.{cell}"] for cell in ("0.0", "0.1", "1.0")] == cells


def test_a_choice_keeps_each_groups_pace_and_mixed_rates_show_no_choice():
    mixed = load("compromise").with_values(imitation1=3, imitation2=0, avoidance2=0.5)
    assert captions(mixed)["process"] == ""
    assert [group.avoidance for group in choose(mixed, "Avoidance").groups] == [3, 0.5]
    with pytest.raises(ScenarioError, match="cannot take 'Neither'"):
        choose(mixed, "Neither")


def test_sympathy_alone_leads_from_polarization_to_compromise():
    overlaps, outcomes = [], []
    for sympathy in np.linspace(0, 1, 9):
        scenario = load("dislike-to-sympathy").with_values(s12=sympathy, s21=sympathy)
        result = simulate(scenario)
        overlaps.append(result.P[-1].min(axis=0).sum())
        outcomes.append(model_of(scenario).display(result).summary[0])
    assert outcomes[::4] == ["Polarization", "Two camps", "Compromise"]
    assert overlaps[0] < 0.01 < 0.9 < overlaps[-1]
    assert (np.diff(overlaps) > 0.02).all()
