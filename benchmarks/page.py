"""How quickly the pages start, play and answer a slider: `python -m benchmarks.page`."""

import statistics
import tempfile
import time

from playwright.sync_api import Page

from benchmarks.browser import browser_page, dashboard
from benchmarks.individuals import populated
from socialfield.dashboard.phases.question import MOMENTS
from socialfield.formats.links import to_token
from socialfield.formats.presets import PRESETS, preset
from socialfield.models.line.scenario import SMOOTH_LIMITS
from socialfield.solvers import engine

MOVES, AWAITED_MOVES = 40, 15

# Notes the time of each frame, and the lag of each new run behind the last move of the mouse.
_PROBE = """() => {
  window.probe = { frames: [], lags: [], moved: 0 };
  const count = (now) => { probe.frames.push(now); requestAnimationFrame(count); };
  requestAnimationFrame(count);
  addEventListener("pointermove", (event) => { probe.moved = event.timeStamp; }, true);
  const stage = document.querySelector(".stage");
  new MutationObserver(() => {
    if (stage.ariaBusy === "true") return;
    const moved = probe.moved;
    requestAnimationFrame(() => probe.lags.push(performance.now() - moved));
  }).observe(stage, { attributeFilter: ["aria-busy"] });
}"""
_FRAME_RATE = """() => {
  const times = probe.frames.splice(0);
  return (1000 * (times.length - 1)) / (times.at(-1) - times[0]);
}"""
_UNTIL_PAINTED = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  do await frame(); while (document.querySelector(".stage").ariaBusy === "true");
  await frame();
}"""
_TIME_NEW_MAP = """() => new Promise((resolve) => {
  const status = document.querySelector(".map-status"), began = performance.now();
  const slider = document.querySelector("[aria-label='Preferred position of Firm']");
  let first;
  const look = () => {
    if (status.dataset.state === "running") first ??= performance.now() - began;
    if (first && status.dataset.state === "complete") resolve([first, performance.now() - began]);
    else requestAnimationFrame(look);
  };
  slider.stepUp();
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  look();
})"""

# Milliseconds from a new value to the arrival of its curves, by one of three ways.
_TIME_ONE_WAY = """async ([way, value]) => {
  const run = socialfield.runs.get("run"), before = run.shown, began = performance.now();
  const set = (props) => dash_clientside.set_props("run", props);
  const arrived = new Promise((resolve) => {
    const stop = run.listen(() => run.shown !== before && resolve(stop()));
  });
  run.press(true);
  if (way === "inside") run.set(["range"], value);
  else if (way === "store") set({ scenario: { ...run.scenario, range: value } });
  else set({ edit: { name: "values", argument: { R: value } } });
  await arrived;
  await new Promise(requestAnimationFrame);
  const lag = performance.now() - began;
  run.press(false);
  return lag;
}"""
_WAYS = {
    "inside": "inside LiveRun",
    "store": "through Dash's store",
    "callback": "through a callback",
}


def open_lab(page: Page, address: str) -> None:
    """Return once the curves move."""
    page.goto(address)
    page.wait_for_function("() => /[1-9]/.test(document.querySelector('.clock')?.textContent)")


def start_time(page: Page, **settings: str) -> float:
    """Seconds for a new server and a page that has nothing cached. The first is also a new tab."""
    began = time.perf_counter()
    with dashboard(**settings) as address:
        open_lab(page, address)
        seconds = time.perf_counter() - began
        page.goto("about:blank")
    return seconds


def playback_rate(page: Page) -> float:
    """Frames a second over three seconds of playing."""
    page.evaluate(_FRAME_RATE)
    page.wait_for_timeout(3000)
    return float(page.evaluate(_FRAME_RATE))


def slider_lags(page: Page, label: str) -> list[float]:
    """Milliseconds from each move of the mouse to the frame with its curves. None is cached."""
    track = page.get_by_role("slider", name=label).bounding_box()
    assert track
    x, y = track["x"] + 0.25 * track["width"], track["y"] + track["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.wait_for_timeout(300)
    page.evaluate("probe.lags.length = 0")
    for move in range(MOVES):
        page.mouse.move(x + 1.3 * (move + 1), y)
        page.wait_for_timeout(120)
    page.mouse.up()
    lags: list[float] = page.evaluate("probe.lags")
    return lags


def awaited_lags(page: Page, label: str) -> list[float]:
    """The same for slower runs: the mouse moves on as soon as the last curves are on show."""
    slider = page.get_by_role("slider", name=label)
    track = slider.bounding_box()
    assert track
    # The thumb's own place, so that the scenario stays close to the one on show.
    part = slider.evaluate("(input) => (input.value - input.min) / (input.max - input.min)")
    x, y = track["x"] + part * track["width"], track["y"] + track["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.wait_for_timeout(1000)
    page.evaluate("probe.lags.length = 0")
    for move in range(AWAITED_MOVES):
        page.mouse.move(x + 1.3 * (move + 1), y)
        page.evaluate(_UNTIL_PAINTED)
    page.mouse.up()
    lags: list[float] = page.evaluate("probe.lags")
    return lags


def print_crowd_lags(page: Page, address: str) -> None:
    """Slider to paint for 1,000 individuals a group, on each preset."""
    print(f"{'1,000 individuals a group':30}{'median lag':>13}{'90th percentile':>18}")
    for equation in SMOOTH_LIMITS:
        for name in PRESETS:
            scenario = populated(name, equation, 1000)
            open_lab(page, f"{address}?s={to_token(scenario)}")
            page.evaluate(_PROBE)
            lags = awaited_lags(page, f"Indifference of {scenario.names[0]}")
            print(f"{equation:10}{name:20}{_lag_columns(lags)}")


def print_ways(page: Page, address: str) -> None:
    """What it would cost if a slider's steps went through Dash. The ways take turns."""
    open_lab(page, address)
    lags: dict[str, list[float]] = {way: [] for way in _WAYS}
    for step in range(MOVES):
        for k, way in enumerate(_WAYS):
            lags[way].append(page.evaluate(_TIME_ONE_WAY, [way, 1 + 0.01 * step + 0.001 * k]))
            page.wait_for_timeout(150)
    print(f"{'A new value':30}{'median lag':>13}{'90th percentile':>18}")
    for way, words in _WAYS.items():
        print(f"{words:30}{_lag_columns(lags[way])}")


def _lag_columns(lags: list[float]) -> str:
    return f"{statistics.median(lags):10.0f} ms{statistics.quantiles(lags, n=10)[-1]:15.0f} ms"


def map_times(page: Page, address: str, moment: str) -> tuple[float, float]:
    """Seconds from an edit to the first coarse map and to the whole one, with nothing cached."""
    page.goto(f"{address}phases")
    page.locator("input[aria-label=Moment]").click()
    page.get_by_role("option", name=moment).click()
    page.wait_for_timeout(500)
    page.wait_for_selector("[data-state=complete]")
    first, whole = page.evaluate(_TIME_NEW_MAP)
    return first / 1000, whole / 1000


def main() -> None:
    """Print the figures."""
    engine.prepare()
    with browser_page() as page:
        starts = ", ".join(f"{start_time(page):.1f}" for _ in range(3))
        print(f"From the command to a playing page, three times: {starts} s")
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
            first = start_time(page, NUMBA_CACHE_DIR=empty)
        print(f"The same with nothing compiled yet: {first:.1f} s\n")
        with dashboard() as address:
            print(f"{'Preset':20}{'frames/s':>10}{'median lag':>13}{'90th percentile':>18}")
            for name in PRESETS:
                open_lab(page, f"{address}?preset={name}")
                page.evaluate(_PROBE)
                page.wait_for_timeout(700)
                rate = playback_rate(page)
                lags = slider_lags(page, f"Indifference of {preset(name).names[0]}")
                print(f"{name:20}{rate:10.1f}{_lag_columns(lags)}")
            print()
            print_ways(page, address)
            print()
            print_crowd_lags(page, address)
            print()
            for moment in MOMENTS.values():
                first, whole = map_times(page, address, moment)
                print(
                    f"64 x 64 map, {moment}: coarse after {first:.2f} s, whole after {whole:.1f} s"
                )


if __name__ == "__main__":
    main()
