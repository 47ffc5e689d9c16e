import pytest


def drag(lab, start, end):
    """Between two opinions on the first group's plane."""
    lab.page.wait_for_selector(".screen:not(.moving) .js-plotly-plot")
    box = lab.page.locator(".screen .nsewdrag").first.bounding_box()

    def pixels(x, y):
        across, up = ((value - 0.05 + 0.95 / 78) / (0.95 * 40 / 39) for value in (x, y))
        return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]

    lab.page.mouse.move(*pixels(*start))
    lab.page.mouse.down()
    lab.page.mouse.move(*pixels(*end))
    lab.page.mouse.up()


def test_a_preferred_position_is_dragged_from_the_start_or_from_now_on(open_lab):
    lab = open_lab("/models?preset=plane-followers")
    drag(lab, (0.76, 0.72), (0.6, 0.8))
    lab.scenario(lambda scenario: scenario.groups[1].preferred == (0.6, 0.8))

    lab.go_to_frame(20)
    lab.control("switch", "Apply from now on").click()
    drag(lab, (0.28, 0.32), (0.4, 0.2))
    timed = lab.scenario(lambda s: s.changes and s.changes[0].set == {"x1_1": 0.4, "x1_2": 0.2})
    assert timed.changes[0].at == pytest.approx(150)
    assert timed.groups[0].preferred == (0.28, 0.32)
