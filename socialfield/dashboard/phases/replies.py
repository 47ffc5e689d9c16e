"""What the Phases page gets from the server: a map's frame, its cells, a preview and the diagram.

Each request works for a moment and then answers, so no work outlives the tab that asked for it.
"""

import hashlib
import json
import math
import os
import threading
import time
from collections.abc import Iterable
from functools import lru_cache, partial

import numpy as np

from socialfield.dashboard.animations.words import words
from socialfield.dashboard.context import services
from socialfield.dashboard.packing import pack, playable
from socialfield.dashboard.phases.question import Question, ready_question
from socialfield.errors import ScenarioError, SimulationError
from socialfield.figures.style import Json
from socialfield.models.controls import dotted
from socialfield.models.interface import Notice
from socialfield.models.sweeping import Span, Step
from socialfield.phases.bifurcation import STEPS, Transition, describe, sweep_both_ways
from socialfield.phases.cells import Evaluator, sweeps_of
from socialfield.phases.figures import bifurcation_diagram, phase_map
from socialfield.phases.maps import SIDE, Window, maps_of
from socialfield.phases.table import csv_lines
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_labels, printed_symbol
from socialfield.scenario.timeline import last_segment
from socialfield.solvers import engine

LANES = min(os.cpu_count() or 1, 3)  # requests for cells that one page has under way
WORK_SECONDS = 0.12  # then the page hears back, and may ask no more
# Every 16th row and column, and then every 8th. A cell's index is row x SIDE + column.
_COARSE = dict.fromkeys(
    row * SIDE + column
    for stride in (16, 8)
    for row in range(0, SIDE, stride)
    for column in range(0, SIDE, stride)
)


def frame(question: Question, ready_map: str) -> bytes:
    """A map with its coarsest cells, so that each step of a drag shows one.

    Maps with the same `key` have the same cells, and those with the same `line` the same diagram.
    """
    window, scenario = question.window, question.window.scenario
    labels = parameter_labels(scenario)
    columns = [*window.names, "regime", *sweeps_of(scenario).measures, "note"]
    about = {
        "figure": phase_map(window, question.colour),
        "key": _digest(_cells_key(question)),
        "line": _digest(_line_key(window)),
        "cells": cells(question, _COARSE),
        "header": next(csv_lines(columns, [])),
        "axes": [printed_symbol(name) or labels[name] for name in window.names],
        "paths": [dotted(scenario.parameter(name).path) for name in window.names],
        "edited": ready_question(ready_map) not in (None, question),
        "lanes": LANES,
    }
    return pack(
        about
        | words(scenario, ("", ""), _notices(window), window.names)
        | {"duration": 0, "frames": 1}
    )


def cells(question: Question, indices: Iterable[int]) -> dict[str, Json]:
    """As many of the cells as a moment allows, in order, each with its row of the table."""
    window, deadline, shared = question.window, time.monotonic() + WORK_SECONDS, services()
    sweeps, complete = sweeps_of(window.scenario), _is_costly(question)
    evaluator = Evaluator(sweeps.cell, window.scenario, window.names, question.long_time, complete)
    across, up = (span.values(SIDE).tolist() for span in window.spans)

    def compute(index: int) -> bytes:
        cell = evaluator.at(place := [across[index % SIDE], up[index // SIDE]])
        _, row = csv_lines([], [(*place, *cell.row(list(sweeps.measures)))])
        known = {name: value for name, value in cell.measures.items() if math.isfinite(value)}
        return json.dumps(known | {"regime": cell.regime, "row": row}).encode()

    key, found = _cells_key(question), {}
    for index in shared.queue.between(indices):
        content = shared.cache.fetch(f"{key} {index}", partial(compute, index))
        found[str(index)] = json.loads(content)
        if time.monotonic() > deadline:
            break
    return found


def preview(scenario: Scenario, long_time: bool) -> bytes:
    """The final state as an animation of one frame, with its sentence."""

    def compute() -> bytes:
        still, summary = maps_of(scenario).preview(scenario, long_time)
        return pack(playable(still, np.zeros(1)) | {"summary": summary})

    return services().cache.fetch(f"preview {long_time} {scenario.model_dump_json()}", compute)


def diagram(window: Window) -> Json:
    """The `words` on the bifurcation diagram, with its `figure`, or `unfinished` to ask again."""
    scenario, span, key = window.line, window.across, _line_key(window)
    if span.name in _changed(scenario):
        label = parameter_labels(scenario)[span.name]
        return {"words": f"There is no diagram, since a timed change overrides '{label}'."}
    try:
        sweeps_of(scenario).check_long_time(scenario, {})
    except (SimulationError, ScenarioError) as error:
        return {"words": str(error)}
    if not (content := services().cache.peek(key)):
        sweep = _sweep_along(scenario, span)
        if not sweep.advance(3 * WORK_SECONDS):
            part = sum(isinstance(it, Step) for it in sweep.found) / (2 * STEPS)
            return {"words": f"Sweeping up and down: {100 * part:.0f} %", "unfinished": True}
        found = sweep.found
        figure = bifurcation_diagram(last_segment(scenario, math.inf).scenario, span, found)
        reply = json.dumps({"words": describe(found, span), "figure": figure}, allow_nan=False)
        content = services().cache.fetch(key, reply.encode)
    return dict(json.loads(content))


class _PausedSweep:
    """A sweep both ways, which waits between requests."""

    def __init__(self, scenario: Scenario, span: Span) -> None:
        self.found: list[Step | Transition] = []
        self._rest, self._lock = sweep_both_ways(scenario, span), threading.Lock()

    def advance(self, seconds: float) -> bool:
        """Work for about so long, and say whether it is finished."""
        with self._lock:
            deadline = time.monotonic() + seconds
            try:
                for item in services().queue.between(self._rest):
                    self.found.append(item)
                    if time.monotonic() > deadline:
                        return False
            except Exception:
                _sweep_along.cache_clear()  # or the broken sweep would pass for a finished one
                raise
        return True


_sweep_along = lru_cache(maxsize=32)(_PausedSweep)


def _changed(scenario: Scenario) -> set[str]:
    return {name for change in scenario.changes for name in change.set}


def _notices(window: Window) -> list[Notice]:
    scenario, notices = window.scenario, []
    if scenario.model == "line" and not engine.is_compiled():
        notices.append(Notice("Without the compiled engine, a whole map takes many minutes."))
    for name in sorted(_changed(scenario).intersection(window.names)):
        kept = [
            change.model_dump() | {"set": values}
            for change in scenario.changes
            if (values := {key: value for key, value in change.set.items() if key != name})
        ]
        label = parameter_labels(scenario)[name]
        text = f"A timed change overrides '{label}', so its axis holds only until then."
        notices.append(Notice(text, "Let the axis hold", {"changes": kept}))
    return notices


def _is_costly(question: Question) -> bool:
    measure = sweeps_of(question.window.scenario).measures.get(question.colour)
    return bool(measure and measure.costly in ("always", question.moment))


def _cells_key(question: Question) -> str:
    window = question.window
    settings = f"{window.spans} {question.moment} {_is_costly(question)}"
    return f"cells {settings} {window.corner.model_dump_json()}"


def _line_key(window: Window) -> str:
    return f"bifurcation {window.across} {window.line.model_dump_json()}"


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()
