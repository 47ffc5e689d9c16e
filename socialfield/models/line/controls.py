"""The controls of a scenario on the line, and the edits that they make."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from socialfield.models import controls as c
from socialfield.models.idle import Reasons, idle_on_a_scale
from socialfield.models.line.duration import duration_of
from socialfield.models.line.scenario import EQUATION_NAMES, SMOOTH_LIMITS, LineScenario
from socialfield.models.sympathy import sympathy_captions, sympathy_section, with_process
from socialfield.scenario import quantities as q
from socialfield.scenario.labels import printed_symbol
from socialfield.scenario.parameters import parameters

_PLACES = [step / 20 for step in range(2, 19)]

START_SHAPES = {"uniform": "Even", "gaussian": "Bell curve", "drawn": "Drawn"}


def with_group(scenario: LineScenario) -> LineScenario:
    """One more group, which prefers the emptiest place, and likes and is liked by all."""

    def room(x: float) -> float:
        return round(min(abs(group.preferred - x) for group in scenario.groups), 9)

    newcomer = {"preferred": max(_PLACES, key=room), "indifference": 6}
    sympathy = [*([*row, 1] for row in scenario.sympathy), [1] * (len(scenario.groups) + 1)]
    return scenario.with_values(groups=[*scenario.groups, newcomer], sympathy=sympathy)


def without_group(scenario: LineScenario, gone: int) -> LineScenario:
    """Timed changes follow the other groups to their new numbers."""
    kept = list(range(len(scenario.groups)))
    kept.remove(gone)
    old = {parameter.path: name for name, parameter in scenario.parameters.items()}
    renamed = {
        old[tuple(kept[key] if isinstance(key, int) else key for key in parameter.path)]: name
        for name, parameter in parameters(len(kept)).items()
    }
    changes = [
        {"at": change.at, "set": values}
        for change in scenario.changes
        if (values := {renamed[name]: it for name, it in change.set.items() if name in renamed})
    ]
    return scenario.with_values(
        groups=[scenario.groups[a] for a in kept],
        sympathy=[[scenario.sympathy[a][b] for b in kept] for a in kept],
        changes=changes,
    )


def with_start_shape(scenario: LineScenario, chosen: tuple[int, str]) -> LineScenario:
    """A group's start with the defaults of another shape. A drawing begins level."""
    a, shape = chosen
    groups = scenario.model_dump()["groups"]
    groups[a]["start"] = {"shape": shape} | ({"values": [1, 1]} if shape == "drawn" else {})
    return scenario.with_values(groups=groups)


def with_auto_duration(scenario: LineScenario, on: bool) -> LineScenario:
    """Switched off, the duration stays what it came to."""
    return scenario.with_values(duration="auto" if on else duration_of(scenario))


def following(scenario: LineScenario, dot: Mapping[str, Any]) -> LineScenario:
    """Follow the person whose dot was pressed."""
    return scenario.with_values(followed=dot["index"] + 1)


def idle_line(scenario: LineScenario, _at_start: bool) -> Reasons:
    """An `IdleRule`."""
    found = idle_on_a_scale(scenario, [("preferred",)])
    if scenario.has_individuals:
        found["memory",] = "individuals have no memory. Choose one of the first two equations."
    elif ("range",) in found and not scenario.changes:  # memory outlasts a change
        found["memory",] = found["range",]
    return found


def _main(scenario: LineScenario) -> list[c.Control]:
    return [
        *(_tastes(scenario, a) for a in range(len(scenario.groups))),
        c.Section("", [c.parameter_row(scenario, "R", symbol="R")]),
        sympathy_section(scenario),
        *([_individuals(scenario)] if scenario.has_individuals else []),
    ]


def _more(scenario: LineScenario, for_maps: bool = False) -> list[c.Control]:
    """Maps take neither individuals nor memory."""
    names = {k: name for k, name in EQUATION_NAMES.items() if not (for_maps and k in SMOOTH_LIMITS)}
    equation = c.Menu("Equation", scenario.equation, names, ("equation",))
    memory = c.Number(q.MEMORY.label, ("memory",), q.MEMORY, disabled=scenario.has_individuals)
    run: list[c.Control] = [
        c.Row("Equation", "The full equation, its Taylor form, or individuals.", equation),
        *([] if for_maps else [c.Row(q.MEMORY.label, q.MEMORY.help, memory)]),
        c.setting_row("points", q.POINTS),
        *reversed(c.time_rows()),
        c.Switch("Duration follows the dynamics", "auto-duration", scenario.duration == "auto"),
    ]
    return [
        *(_habits(scenario, a) for a in range(len(scenario.groups))),
        c.add_group_button(scenario),
        c.Section("The run", run),
    ]


def _tastes(scenario: LineScenario, a: int) -> c.Section:
    # The page itself takes the edit "draw": it opens the plot for drawing.
    draw = c.Button(f"Draw the start of {scenario.names[a]}", "draw", a, "pencil", small=True)
    rows = [
        c.parameter_row(scenario, it, a, printed_symbol(it)) for it in (f"x{a + 1}", f"L{a + 1}")
    ]
    return c.Section(scenario.names[a], rows, a, draw)


def _individuals(scenario: LineScenario) -> c.Section:
    count, rows = q.INDIVIDUALS, []
    for a, name in enumerate(scenario.names):
        number = c.Number(f"{count.label} of {name}", ("groups", a, "individuals"), count, a)
        rows.append(c.Row(name, count.help, number))
    rows += [c.setting_row("seed", q.SEED), c.setting_row("followed", q.FOLLOWED)]
    return c.Section("Individuals", rows)


def _habits(scenario: LineScenario, a: int) -> c.Section:
    name, group = scenario.names[a], scenario.groups[a]
    shape = c.Menu(
        f"Start of {name}", group.start.shape, START_SHAPES, edit="start-shape", argument=a
    )
    rows = [
        c.name_row(a, group.name, placeholder=name),
        *c.rate_rows(scenario, a),
        c.Row("Start", "The group's opinions at time 0.", shape),
    ]
    if group.start.shape == "gaussian":
        for key, it in ("center", q.CENTER), ("width", q.WIDTH):
            number = c.Number(f"{it.label} of {name}", ("groups", a, "start", key), it, a)
            rows.append(c.Row(it.label, it.help, number))
    return c.Section(name, rows, a, c.remove_group_button(scenario, a))


LINE_CONTROLS = c.Controls[LineScenario](
    main=_main,
    more=_more,
    edits={
        "add-group": lambda scenario, _: with_group(scenario),
        "remove-group": without_group,
        "start-shape": with_start_shape,
        "auto-duration": with_auto_duration,
        "follow": following,
        "process": with_process,
    },
    captions=sympathy_captions,
    map_more=partial(_more, for_maps=True),
)
