"""The answers to the Phases page: a map's frame, its cells, a preview and the diagram."""

import hashlib
import json
import math
import os
import time
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from socialfield.dashboard.cache import ReplyCache
from socialfield.dashboard.packing import pack, playable
from socialfield.dashboard.phases.question import Question
from socialfield.models.sweeping import Span, Step
from socialfield.phases.bifurcation import STEPS, Transition, sweep_both_ways
from socialfield.phases.cells import Evaluator, sweeps_of
from socialfield.phases.figures import bifurcation_diagram, phase_map
from socialfield.phases.maps import SIDE, maps_of
from socialfield.phases.table import csv_lines
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_labels, printed_symbol
from socialfield.scenario.timeline import last_segment

_CHUNK_SECONDS = 0.12  # then the page hears back, and may ask no more
_LANES = min(os.cpu_count() or 1, 3)


def frame(question: Question) -> bytes:
    """All of a map but its cells. Maps with the same `cells` key share those."""
    key = hashlib.sha256(_cells_key(question).encode()).hexdigest()
    labels = parameter_labels(question.window.scenario)
    names = question.window.across.name, question.window.up.name
    return pack(
        phase_map(question.window, question.colour)
        | {
            "cells": key,
            "axes": [printed_symbol(name) or labels[name] for name in names],
            "header": next(csv_lines([*names, "regime", *list(question.colours)[1:], "note"], [])),
            "lanes": _LANES,
            "query": question.as_query(),
            "parameters": [{"value": name, "label": label} for name, label in labels.items()],
        }
    )


def cells(question: Question, indices: Iterable[int], cache: ReplyCache) -> bytes:
    """As many of the cells as a moment allows, in order. An index is row x SIDE + column."""
    window, deadline = question.window, time.monotonic() + _CHUNK_SECONDS
    across, up = window.across.values(SIDE).tolist(), window.up.values(SIDE).tolist()
    key, found = _cells_key(question), []
    for index in indices:
        compute = partial(_cell, question, across[index % SIDE], up[index // SIDE])
        found.append(cache.fetch(f"{key} {index}", compute))
        if time.monotonic() > deadline:
            break
    return b"[" + b",".join(found) + b"]"


def _cells_key(question: Question) -> str:
    window = question.window
    corner = window.at(window.across.low, window.up.low).model_dump_json()
    return f"cells {window.across} {window.up} {question.moment} {_is_timed(question)} {corner}"


def _is_timed(question: Question) -> bool:
    return question.colour == "period" or (
        question.long_time and question.colour == "time_to_settle"
    )


def _cell(question: Question, across: float, up: float) -> bytes:
    window, sweeps = question.window, sweeps_of(question.window.scenario)
    names = window.across.name, window.up.name
    cell = Evaluator(
        sweeps.cell, window.scenario, names, question.long_time, _is_timed(question)
    ).at([across, up])
    known = {key: value for key, value in cell.measures.items() if value == value}  # no NaN
    _, row = csv_lines([], [(across, up, *cell.row(list(sweeps.measures)))])
    return json.dumps(known | {"regime": cell.regime, "note": cell.note, "row": row}).encode()


def preview(scenario: Scenario, long_time: bool) -> bytes:
    """The final state as a film of one frame, with its sentence."""
    still, summary = maps_of(scenario).preview(scenario, long_time)
    return pack(playable(still, np.zeros(1)) | {"summary": summary})


def bifurcation(scenario: Scenario, span: Span, cache: ReplyCache) -> Iterator[bytes]:
    """Lines of JSON: the progress, and at last the diagram. It stops when nobody reads on."""
    key = f"bifurcation {span} {scenario.with_values(**{span.name: span.low}).model_dump_json()}"
    if not (last_line := cache.peek(key)):
        found = []
        for item in sweep_both_ways(scenario, span):
            found.append(item)
            yield _line({"progress": sum(isinstance(f, Step) for f in found) / (2 * STEPS)})
        words = _describe_transitions(
            [item for item in found if isinstance(item, Transition)], span
        )
        final = last_segment(scenario, math.inf).scenario
        diagram = _line(bifurcation_diagram(final, span, found) | {"words": words})
        last_line = cache.fetch(key, lambda: diagram)
    yield last_line


def _line(message: object) -> bytes:
    return json.dumps(message, allow_nan=False).encode() + b"\n"


def _describe_transitions(transitions: list[Transition], span: Span) -> str:
    up = [t for t in transitions if t.rising]
    down = [t for t in transitions if not t.rising]
    if not transitions:
        return "The outcome stays the same wherever the groups come to rest."
    decimals = max(3 - math.floor(math.log10(span.high - span.low) + 0.5), 0)

    def listed(some: list[Transition]) -> str:
        changes = (f"{t.before} to {t.after} at {t.value:.{decimals}f}" for t in some)
        return ", ".join(changes) or "no change"

    alike = len(up) == len(down) and all(
        abs(a.value - b.value) < 2e-3 * (span.high - span.low)
        for a, b in zip(up, reversed(down), strict=True)
    )
    if alike:
        return f"From {listed(up)}, and the same coming down."
    return f"Going up: {listed(up)}. Coming down: {listed(down)}."
