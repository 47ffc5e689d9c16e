"""The controls of the opinion plane."""

from socialfield.models import controls as c
from socialfield.models.plane import edits
from socialfield.models.plane.scenario import POINTS, BellStart, PlaneScenario
from socialfield.scenario import quantities as q

_MOST_FRAMES = 101  # each one carries its own contours and arrows
_EQUATIONS = {"boltzmann": "Boltzmann-like", "fokker-planck": "Fokker-Planck"}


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
        c.sympathy_section(scenario),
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
        "prefer": edits.preferring,
        "add-group": lambda scenario, _: edits.with_group(scenario),
        "remove-group": lambda scenario, _: edits.without_last_group(scenario),
    },
    most_frames=lambda scenario: _MOST_FRAMES if scenario.dimensions == 2 else None,
)
