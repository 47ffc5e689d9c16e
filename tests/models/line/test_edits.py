"""What the Lab's controls do to scenarios with own utilities, contacts, ramps and broadcasters."""

import numpy as np
import pytest

from socialfield import load, simulate
from socialfield.dashboard.animations.pin import differences
from socialfield.errors import ScenarioError
from socialfield.formats.links import from_short, from_token, to_short, to_token
from socialfield.models.controls import parameter_number
from socialfield.models.line.controls import LINE_CONTROLS
from socialfield.models.line.edits import form_of
from socialfield.models.line.outcome.summary import summarise

edited, edited_from = LINE_CONTROLS.edited, LINE_CONTROLS.edited_from
PLAIN, WELL, CAMPAIGN = map(load, ("compromise", "double-well", "slow-campaign"))
FIRST = [0, "utility"]


def changes(scenario):
    return [(change.at, change.over, change.set) for change in scenario.changes]


def test_groups_come_and_go_with_their_contacts_ranges_and_ramps():
    ramp = {"at": 5, "over": 9, "set": {"R2": 3, "contacts22": 0, "contacts12": 2, "k": 2, "h": 0}}
    scenario = PLAIN.with_values(
        utility1="h * x", utility2="k * x", parameters={"h": 1, "k": 1}, contacts=[[1, 2], [3, 4]]
    ).with_values(changes=[ramp])
    more = edited(scenario, "add-broadcaster")
    assert (more.contacts, more.broadcasters) == (((1, 2, 1), (3, 4, 1), (1, 1, 1)), (2,))
    fewer = edited(more, "remove-group", 0)
    assert (fewer.contacts, fewer.own_parameters) == (((4, 1), (1, 1)), {"k": 1})
    assert changes(fewer) == [(5, 9, {"R1": 3, "contacts11": 0, "k": 2})]


@pytest.mark.parametrize(
    ("form", "tolerance"), [("formula", 1e-12), ("drawn", 1e-6), ("values", 1e-6)]
)
def test_another_form_of_a_utility_keeps_its_curve_and_leads_back(form, tolerance):
    other = edited(PLAIN, "utility", [FIRST, form])
    first, second = (simulate(it.with_values(duration=1, frames=2)).U for it in (PLAIN, other))
    np.testing.assert_allclose(second, first, atol=tolerance)
    assert "x1" not in other.parameters
    assert edited(other, "utility", [FIRST, "usual"]) == PLAIN


@pytest.mark.parametrize("form", ["drawn", "values"])
@pytest.mark.parametrize("group", [0, 1])
def test_another_form_of_a_utility_keeps_the_run(form, group):
    before, after = map(simulate, (PLAIN, edited(PLAIN, "utility", [[group, "utility"], form])))
    assert np.abs(after.P - before.P).sum(axis=2).max() < 1e-3
    assert summarise(after)[0] == "Compromise"


@pytest.mark.parametrize("form", ["drawn", "values"])
@pytest.mark.parametrize("points", [2, 96, 191, 2000])
def test_the_chosen_form_is_shown_on_any_grid(form, points):
    scenario = edited(PLAIN.with_values(points=points), "utility", [FIRST, form])
    assert form_of(scenario.groups[0].utility) == form


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("barier * x^2 + tilt * x", "character 1, .*Did you mean 'barrier'"),
        ("barrier * x^2 + tlit * x", "character 17, .*Did you mean 'tilt'"),
        ("-(X-0.5)^2", "character 3, .*Did you mean 'x'"),
        ("x * T", "character 5, .*Did you mean 't'"),
    ],
)
def test_a_misspelt_name_is_no_new_parameter(text, message):
    with pytest.raises(ScenarioError, match=f"^utility of group 1 has a fault at {message}"):
        edited(WELL, "formula", [FIRST, text])


def test_a_like_name_beside_the_old_one_and_an_unlike_name_are_new_parameters():
    scenario = edited(WELL, "formula", [FIRST, "barrier * x + barrier2 * x^2 + xc * x^3"])
    assert scenario.own_parameters == {"barrier": 3, "barrier2": 1, "xc": 1}


def test_a_formula_brings_its_parameters_and_takes_the_changes_of_the_bell():
    timed = PLAIN.with_values(duration="auto", changes=[{"at": 9, "set": {"x1": 1, "R": 2}}])
    scenario = edited(timed, "formula", [FIRST, "a * x + b * t / 1e4"])
    assert (scenario.own_parameters, changes(scenario)) == ({"a": 1, "b": 1}, [(9, 0, {"R": 2})])
    assert scenario.duration != "auto"
    assert edited(scenario.with_values(a=3), "formula", [FIRST, "a * x"]).own_parameters == {"a": 3}


@pytest.mark.parametrize(
    ("edit", "argument", "message"),
    [
        ("formula", [FIRST, "2x"], "at character 2"),
        ("formula", [FIRST, "e^x"], "Write exp"),
        ("formula", [FIRST, "R * x"], "my_R"),
        ("formula", [FIRST, ""], "is empty"),
        ("values-of-utility", [FIRST, "1 two"], "'two' is no number"),
        ("values-of-utility", [FIRST, "1 nan"], "must be a number"),
        ("counts", [0, "1,200 30"], "Drop the comma"),
        ("counts", [0, "0 0"], "above 0"),
        ("scale", ["ends", "No"], "two ends"),
    ],
)
def test_a_slip_is_named(edit, argument, message):
    with pytest.raises(ScenarioError, match=message):
        edited(PLAIN, edit, argument)


@pytest.mark.parametrize("text", ["3 0.5 2", "3, 0.5, 2", "[3,0.5,2]", "3; 0,5; 2", "3\n0,5\n2\n"])
def test_lists_are_read_as_people_type_and_paste_them(text):
    assert edited(PLAIN, "counts", [0, text]).groups[0].start.values == (3, 0.5, 2)


def test_answers_take_the_place_of_ends_and_give_a_histogram_its_bins():
    scenario = edited(PLAIN, "scale", ["ends", "No, Yes"])
    scenario = edited(scenario, "scale", ["answers", "No; Well, maybe; Yes"])
    assert (scenario.scale.ends, scenario.scale.answers) == (None, ("No", "Well, maybe", "Yes"))
    assert edited(scenario, "start-shape", [0, "histogram"]).groups[0].start.values == (1, 1, 1)
    assert edited(scenario, "scale", ["answers", " "]) == PLAIN


def test_switching_off_takes_the_timed_changes_along():
    ramp = {"at": 5, "over": 9, "set": {"R1": 3, "contacts12": 2}}
    scenario = edited(edited(PLAIN, "own-range", [0, True]), "contacts", True)
    scenario = edited(scenario.with_values(changes=[ramp]), "contacts", False)
    assert changes(scenario) == [(5, 9, {"R1": 3})]
    assert edited(scenario, "own-range", [0, False]) == PLAIN


def test_an_edit_during_a_ramp_is_a_step_from_where_the_ramp_has_got():
    ramp = (20, 200, {"x2": 0.8})
    step = edited_from(120, CAMPAIGN, "values", {"x2": 0.8})
    assert changes(step) == [ramp, (120, 0, {"x2": 0.8})]
    assert changes(edited_from(20, CAMPAIGN, "values", {"R": 3})) == [ramp, (20, 0, {"R": 3})]
    assert changes(edited_from(20, CAMPAIGN, "values", {"x2": 0.5})) == [(20, 0, {"x2": 0.5})]
    assert changes(edited_from(9, CAMPAIGN, "process", "Both"))[0] == (9, 0, {"avoidance1": 0.3})


@pytest.mark.parametrize(
    ("value", "span"), [(3, (0, 10, 0.1)), (0, (-1, 1, 0.01)), (-0.02, (-0.05, 0.05, 0.0005))]
)
def test_an_own_parameter_has_a_slider_around_its_value(value, span):
    assert parameter_number(WELL.with_values(tilt=value), "tilt").quantity.slider == span


def test_the_pin_names_each_new_difference():
    for values, phrase in [
        ({"kernel": "bounded"}, "Kernel Exponential → Bounded"),
        ({"R1": 2}, "Interaction range of Firm shared → 2"),
        ({"contacts12": 0}, "Contacts of Firm with Flexible 1 → 0"),
        ({"utility1": "x"}, "Different utility of Firm"),
        ({"interaction_utility2": [0, 1]}, "Different utility in meetings of Flexible"),
        ({"scale": {"time_unit": "days"}}, "Different scale"),
    ]:
        assert differences(PLAIN, PLAIN.with_values(**values)) == [phrase]
        assert len(differences(PLAIN.with_values(**values), PLAIN)) == 1
    assert differences(WELL, WELL.with_values(tilt=2)) == ["Parameter tilt 1 → 2"]
    shorter = edited(CAMPAIGN, "ramp", {"at": 20, "set": {"x2": 0.8}, "over": 20})
    assert differences(CAMPAIGN, shorter) == ["Different timed changes"]


def test_links_hold_the_new_keys():
    assert to_short(WELL.with_values(tilt=-2), "double-well") == "double-well,v1,tilt:-2"
    ranged = PLAIN.with_values(R1=2, contacts12=0)
    assert from_short(to_short(ranged, "compromise"))[1] == ranged
    drawn = edited(CAMPAIGN, "utility", [[0, "interaction_utility"], "drawn"])
    assert to_short(drawn, "slow-campaign") is None
    assert from_token(to_token(drawn)) == drawn
