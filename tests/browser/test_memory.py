from playwright.sync_api import expect

from socialfield import load, simulate


def test_long_memory_is_drawn_below_zero_and_the_page_says_when(open_lab):
    lab = open_lab("/?preset=memory")
    lab.unfold()
    lab.control("slider", "Memory").fill("40")
    result = simulate(load("memory").with_values(memory=40))
    expect(lab.notices).to_contain_text(f"below zero at t = {result.negative_from:.3g}")
    frame = int(result.P.min(axis=(1, 2)).argmin())
    lab.go_to_frame(frame)
    lab.shows(result.P[frame] / result.dx)
    lab.press("Switch memory off")
    lab.scenario(lambda scenario: scenario.memory == 0)
