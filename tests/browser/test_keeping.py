import numpy as np
from playwright.sync_api import expect

from socialfield import load
from socialfield.formats.links import to_token
from socialfield.formats.scenario_text import to_toml


def test_a_reload_gives_the_same_run_and_edits_leave_no_history(lab):
    entries = lab.page.evaluate("history.length")
    lab.type("Preferred position of Firm, typed", "0.123456789")
    lab.control("switch", "Overlay the other equation").check()
    lab.until(lambda: "overlay" in lab.query())
    lab.go_to_frame(80)
    lab.until(lambda: len(lab.curves()) == 4)
    before = lab.curves()
    assert lab.page.evaluate("history.length") == entries

    lab.page.reload()
    expect(lab.summary).not_to_be_empty()
    lab.go_to_frame(80)
    assert np.array_equal(lab.curves(), before)
    expect(lab.control("textbox", "Preferred position of Firm, typed")).to_have_value("0.123456789")
    expect(lab.control("button", "Back to the preset")).to_be_enabled()


def test_a_damaged_link_says_so_and_opens_a_preset(open_lab):
    lab = open_lab(f"/?s={to_token(load('polarization'))[:-9]}")
    expect(lab.message).to_contain_text("The link is damaged")
    expect(lab.summary).to_contain_text("Compromise")


def test_a_saved_file_holds_the_scenario(lab):
    lab.type("Interaction range, typed", "1.75")
    assert load(lab.export("Scenario as TOML")) == load("compromise").with_values(R=1.75)


def test_a_bad_file_is_explained_and_one_from_windows_opens(lab):
    misspelt = to_toml(load("polarization")).replace("range", "rnage")
    lab.give_file("Open", "typo.toml", misspelt.encode())
    expect(lab.message).to_have_text("typo.toml: Unknown key 'rnage'. Did you mean 'range'?")
    lab.give_file("Open", "huge.toml", b"#" * 3_000_000)
    expect(lab.message).to_contain_text("huge.toml: A scenario must be at most 500,000 bytes")
    assert lab.scenario() == load("compromise")

    scenario = load("polarization").with_values(L2=7)
    lab.give_file("Open", "mine.toml", to_toml(scenario).replace("\n", "\r\n").encode("utf-16"))
    assert lab.scenario(scenario.__eq__)
    assert "preset" not in lab.query()


def test_an_edit_made_without_a_connection_arrives_when_it_is_back(lab):
    lab.page.context.set_offline(True)
    lab.type("Indifference of Flexible, typed", "4")
    expect(lab.message).to_contain_text("The server does not answer")
    lab.page.context.set_offline(False)
    expect(lab.summary).to_contain_text("Two camps")
    expect(lab.message).to_be_empty()


def test_the_controls_catch_up_with_a_group_added_without_a_connection(lab):
    lab.unfold()
    lab.page.context.set_offline(True)
    lab.press("Add a group")
    expect(lab.message).to_contain_text("The server does not answer")
    lab.page.context.set_offline(False)
    expect(lab.control("slider", "Indifference of Group 3")).to_be_visible()
    expect(lab.message).to_be_empty()


def test_back_brings_back_what_another_preset_replaced(lab):
    lab.type("Interaction range, typed", "1.75")
    lab.scenario(lambda scenario: scenario.range == 1.75)
    lab.choose("Experiment", "Polarization")
    lab.scenario(load("polarization").__eq__)
    lab.page.go_back()
    expect(lab.control("textbox", "Interaction range, typed")).to_have_value("1.75")
