"""The run and the animation of any kind of scenario, within the server's bounds."""

import struct
from functools import partial

from socialfield.dashboard.animations import line
from socialfield.dashboard.animations.pin import Pin
from socialfield.dashboard.animations.words import words
from socialfield.dashboard.packing import MAGIC, pack, playable_screens, words_of
from socialfield.dashboard.server.cache import ReplyCache
from socialfield.dashboard.server.worker import on_second_core
from socialfield.errors import SimulationError
from socialfield.figures.pinned_run import add_pinned_run
from socialfield.figures.style import Json
from socialfield.models.interface import Notice
from socialfield.models.line.figures.look import USUAL, Look
from socialfield.models.line.scenario import LineScenario
from socialfield.models.registry import model_of
from socialfield.models.result import Result
from socialfield.models.simulate import simulate
from socialfield.scenario.base import Scenario


def served_run(scenario: Scenario) -> Result:
    """As `simulate`, but with the server's lower budget for individuals."""
    if isinstance(scenario, LineScenario) and scenario.has_individuals:
        return line.crowd_run(scenario)
    return simulate(scenario)


def cached_animation(
    cache: ReplyCache,
    scenario: Scenario,
    view: str,
    overlay: bool,
    pinned: Scenario | None = None,
    look: Look = USUAL,
) -> bytes:
    """What the scenario's page plays."""

    def compute() -> bytes:
        pin = _pin(cache, pinned) if pinned else None
        if not isinstance(scenario, LineScenario):
            return model_animation(scenario, pin)
        task = partial(line.line_animation, scenario, view, overlay, pin, look)
        # Pinned runs and crowds are kept in this process, for the next request that needs them.
        return task() if pin or scenario.has_individuals else on_second_core(task)

    runs = " ".join(each.model_dump_json() for each in (scenario, pinned) if each)
    return cache.fetch(f"animation {view} {overlay} {look.as_query()} {runs}", compute)


def model_animation(scenario: Scenario, pin: Pin | None = None) -> bytes:
    """Run a scenario of the Models page, and pack its screens and words."""
    model, played, remarks = model_of(scenario), scenario, []
    most = model.controls.most_frames(scenario)
    if most is not None and scenario.frames > most:
        played = scenario.with_values(frames=most)
        remarks = [Notice(f"The page plays {most} of the {scenario.frames} frames.")]
    result = simulate(played)
    shown = model.display(result)
    about = words(scenario, shown.summary, [*remarks, *shown.notices])
    if pin:
        about["pin"], pinned, twins = pin.compare(scenario, result)
        others = model.display(pinned).screens if pinned else ()
        for screen, other in zip(shown.screens, others, strict=False):
            add_pinned_run(screen, other, twins)
    return pack(about | playable_screens(shown.screens, shown.t))


def failure_words(cache: ReplyCache, scenario: Scenario, pinned: Scenario | None) -> Json:
    """The words of a run that failed: the address, the controls and the pin still follow it."""
    about = words(scenario, ("Failed", ""), [])
    return about | {"pin": _pin(cache, pinned).words(scenario)} if pinned else about


def with_scenario(packed: bytes, scenario: Scenario) -> bytes:
    """A packed animation with one more key, "scenario", and its numbers untouched."""
    entry = f'{{"scenario":{scenario.model_dump_json()},'.encode()
    (length,) = struct.unpack_from("<I", packed, len(MAGIC))
    after_brace = packed[len(MAGIC) + 5 :]
    return MAGIC + struct.pack("<I", length - 1 + len(entry)) + entry + after_brace


def _pin(cache: ReplyCache, pinned: Scenario) -> Pin:
    """With the very words that the page showed for it."""
    try:
        about = words_of(cached_animation(cache, pinned, "stage", overlay=False))
    except SimulationError as error:
        return Pin(pinned, ("Failed", str(error)), None, served_run)
    return Pin(pinned, about["summary"], about["duration"], served_run)
