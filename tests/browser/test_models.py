from playwright.sync_api import expect

from socialfield import load
from socialfield.formats.scenario_text import to_toml


def test_choices_can_be_edited_and_another_model_chosen(open_lab):
    models = open_lab("/models")
    models.control("slider", "Sympathy of Suburbs for Downtown").press("Home")
    expect(models.summary).to_contain_text("Car leads among Suburbs")
    models.unfold()
    models.type("Distance between Bicycle and Car", "3")
    models.press("Add a choice")
    models.type("Name of choice 5", "Tram")
    scenario = models.scenario(lambda scenario: scenario.labels[-1] == "Tram")
    assert scenario.distances[0][2] == scenario.distances[2][0] == 3
    expect(models.control("slider", "Utility of Tram for Suburbs")).to_be_visible()

    models.choose("Experiment", "Logistic growth")
    expect(models.summary).to_contain_text("levels off at 80")
    expect(models.page.locator(".part-setting")).to_contain_text("one group and two behaviours")
    models.go_to_frame(100)
    models.control("switch", "Apply from now on").check()
    models.type("Giving up, typed", "2")
    expect(models.summary).to_contain_text("Dying out")
    assert models.scenario(lambda scenario: scenario.changes).changes[0].at == 8


def test_a_file_of_another_model_opens_on_its_own_page(lab):
    lab.give_file("Open", "g.toml", to_toml(load("gravity")).encode())
    expect(lab.control("slider", "Utility of Bayern")).to_be_visible()
    lab.unfold()
    lab.page.get_by_text("From Bayern").click()
    expect(lab.control("textbox", "Distance between Berlin and Bayern")).to_have_value("1.09")
