"""The controls of the plane, and the edits that they make."""

from collections.abc import Mapping
from typing import Any

from socialfield.models import controls as c
from socialfield.models.controls import reshaped
from socialfield.models.idle import Reasons, idle_on_a_scale
from socialfield.models.plane.scenario import POINTS, BellStart, PlaneScenario
from socialfield.models.sympathy import sympathy_captions, sympathy_section, with_process
from socialfield.scenario import quantities as q

_MOST_FRAMES = 101  # each one carries its own contours and arrows
_EQUATIONS = {"boltzmann": "Boltzmann-like", "fokker-planck": "Fokker-Planck"}


def preferring(scenario: PlaneScenario, point: Mapping[str, Any]) -> PlaneScenario:
    """Move a preferred position to the pointer, in the steps of its sliders."""
    a = range(len(scenario.groups)).index(point["index"])
    place = [round(min(max(point[key], q.PREFERRED.low), q.PREFERRED.high), 2) for key in "xy"]
    return scenario.with_values(**{f"x{a + 1}_{i + 1}": x for i, x in enumerate(place)})


def with_group(scenario: PlaneScenario) -> PlaneScenario:
    """One more group, which likes and is liked by all, and prefers a place of its own."""
    count = len(scenario.groups)
    place = [(0.2, 0.5, 0.85)[(count + i * (1 + count // 3)) % 3] for i in range(4)]
    newcomer = {"preferred": place[: scenario.dimensions], "indifference": 8}
    sympathy = [*([*row, 1] for row in scenario.sympathy), [1] * (count + 1)]
    return reshaped(scenario, groups=[*scenario.groups, newcomer], sympathy=sympathy)


def without_last_group(scenario: PlaneScenario) -> PlaneScenario:
    """One group fewer."""
    sympathy = [row[:-1] for row in scenario.sympathy[:-1]]
    return reshaped(scenario, groups=scenario.groups[:-1], sympathy=sympathy)


def idle_plane(scenario: PlaneScenario, _at_start: bool) -> Reasons:
    """An `IdleRule`."""
    return idle_on_a_scale(scenario, [("preferred", i) for i in range(scenario.dimensions)])


def _tastes(scenario: PlaneScenario, a: int) -> c.Section:
    rows = [
        c.parameter_row(scenario, f"x{a + 1}_{i}", a, words=f"Preferred opinion {i}")
        for i in range(1, scenario.dimensions + 1)
    ]
    rows.append(c.parameter_row(scenario, f"L{a + 1}", a))
    hint = c.Hint("or drag its dot in the plane") if scenario.dimensions == 2 else None
    return c.Section(scenario.names[a], rows, a, hint)


def _main(scenario: PlaneScenario) -> list[c.Control]:
    return [
        *(_tastes(scenario, a) for a in range(len(scenario.groups))),
        sympathy_section(scenario),
        c.Section("Everyone", [c.parameter_row(scenario, "R")]),
    ]


def _habits(scenario: PlaneScenario, a: int) -> c.Section:
    name, group = scenario.names[a], scenario.groups[a]
    rows = [c.name_row(a, group.name), *c.rate_rows(scenario, a)]

    def start_row(words: str, quantity: q.Quantity, *keys: str | int) -> c.Row:
        number = c.Number(f"{words} of {name}", ("groups", a, "start", *keys), quantity, a)
        return c.Row(words, quantity.help, number)

    if isinstance(group.start, BellStart):
        axes = range(scenario.dimensions)
        rows += [start_row(f"Start centre {i + 1}", q.CENTER, "center", i) for i in axes]
        rows.append(start_row("Start width", q.WIDTH, "width"))
    return c.Section(name, rows, a)


def _more(scenario: PlaneScenario) -> list[c.Control]:
    count = len(scenario.groups)
    menu = c.Menu("Equation", scenario.equation, _EQUATIONS, ("equation",))
    equation = c.Row("Equation", "The equation to solve.", menu)
    return [
        *(_habits(scenario, a) for a in range(count)),
        c.add_group_button(scenario),
        c.Button("Remove the last group", "remove-group", icon="close", disabled=count == 1),
        c.Section("The run", [equation, *c.time_rows(), c.setting_row("points", POINTS)]),
    ]


PLANE_CONTROLS = c.Controls[PlaneScenario](
    "The general model with a vector of opinions. A change is rarer by exp(-distance / R), in the "
    "city-block metric: the distances along the axes add up.",
    _main,
    _more,
    {
        "prefer": preferring,
        "add-group": lambda scenario, _: with_group(scenario),
        "remove-group": lambda scenario, _: without_last_group(scenario),
        "process": with_process,
    },
    captions=sympathy_captions,
    most_frames=lambda scenario: _MOST_FRAMES if scenario.dimensions == 2 else None,
)
