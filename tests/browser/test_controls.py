"""Controls do what they say, and say when they do nothing."""

from playwright.sync_api import expect

from socialfield import load
from socialfield.formats.links import to_token


def test_on_polarization_full_sympathy_is_explained_and_both_sets_people_moving(open_lab):
    lab = open_lab("/?preset=polarization")
    main, notes = lab.page.locator(".part-main"), lab.page.locator(".part-main .why-idle")
    expect(lab.control("button", "Avoidance")).to_have_attribute("aria-pressed", "true")
    expect(main).to_contain_text("1 ignores, 0 avoids")
    expect(main.locator(".matrix small")).to_have_text(["ignores", "avoids", "avoids", "ignores"])
    expect(notes).to_have_count(0)

    lab.control("slider", "Sympathy of Flexible for Firm").press("End")
    expect(notes).to_contain_text(["No effect: nobody in Flexible moves"])
    expect(notes).to_have_count(1)
    expect(main.locator(".idle")).to_have_count(2)
    lab.control("slider", "Sympathy of Firm for Flexible").press("End")
    expect(lab.summary).to_contain_text("Nothing moves")
    expect(notes.first).to_contain_text("dislike no one. Lower their sympathy, or choose Both.")

    lab.press("Both")
    expect(main).to_contain_text("1 imitates, 0 avoids")
    expect(main.locator(".matrix small")).to_have_text(["imitates"] * 4)
    expect(notes).to_have_count(0)
    expect(lab.summary).not_to_contain_text("Nothing moves")

    lab.go_to_frame(100)
    lab.control("switch", "Apply from now on").check()
    lab.press("Imitation")
    (change,) = lab.scenario(lambda scenario: scenario.changes).changes
    assert (change.at, change.set) == (300, {"avoidance1": 0, "avoidance2": 0})
    expect(main).to_contain_text("1 imitates, 0 ignores")
    lab.go_to_frame(0)
    expect(lab.control("button", "Both")).to_have_attribute("aria-pressed", "true")


def test_memory_says_why_individuals_lack_it(open_lab):
    lab = open_lab("/?preset=memory")
    lab.unfold()
    lab.choose("Equation", "Individual jumps")
    expect(lab.message).to_contain_text("Memory must be 0 for individuals")
    expect(lab.page.locator("input[aria-label=Equation]")).to_have_value("Boltzmann-like")
    lab.choose("Experiment", "Individuals: a small crowd")
    expect(lab.control("slider", "Memory")).to_be_disabled()
    expect(lab.page.get_by_text("individuals have no memory")).to_be_visible()


def test_messages_use_the_labels_and_a_box_that_may_be_negative_has_a_minus(open_lab):
    models = open_lab("/models?preset=plane-compromise")
    models.type("Preferred opinion 1 of Country, typed", "2")
    wanted = "Preferred opinion 1 of Country must be a number from 0.05 to 1, not 2."
    expect(models.message).to_have_text(wanted)
    models.choose("Experiment", "Game: hawk and dove")
    models.unfold()
    for strategy in ("Hawk", "Dove"):
        models.type(f"Start of Players at {strategy}, typed", "0")
    expect(models.message).to_contain_text("Start of Players must have a share above 0")
    expect(models.page.locator(".matrix [type=text]").first).to_have_attribute("inputmode", "text")
    share = models.control("textbox", "Start of Players at Dove, typed")
    expect(share).to_have_attribute("inputmode", "decimal")


def test_pictures_name_the_timed_changes_and_plots_over_time_mark_them(open_lab):
    scenario = load("compromise").with_values(changes=[{"at": 150, "set": {"L2": 4}}])
    lab = open_lab(f"/?s={to_token(scenario)}")
    mark = lab.page.locator("#history-screen .shapelayer path").first
    mark.wait_for(state="attached")
    panel = lab.page.locator("#history-screen .nsewdrag").first.bounding_box()
    assert abs(mark.bounding_box()["x"] - (panel["x"] + panel["width"] / 4)) < 4
    for picture in ("Stage", "History"):
        text = lab.export(f"{picture} as SVG").read_text(encoding="utf-8")
        assert "From t = 150: Indifference of Flexible → 4." in text
