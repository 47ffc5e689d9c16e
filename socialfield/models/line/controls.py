"""The controls of a scenario on the line. What a scenario uses is in view, and the rest folded."""

from dataclasses import replace
from functools import partial

from socialfield.models import controls as c
from socialfield.models.line import edits
from socialfield.models.line.own_functions import variables_of
from socialfield.models.line.scenario import EQUATION_NAMES, SMOOTH_LIMITS, LineScenario
from socialfield.models.sympathy import sympathy_captions, sympathy_section, with_process
from socialfield.scenario import quantities as q
from socialfield.scenario.labels import printed_symbol

START_SHAPES = {
    "uniform": "Even",
    "gaussian": "Bell curve",
    "drawn": "Drawn",
    "histogram": "Histogram",
}
KERNELS = {"exponential": "Exponential", "gaussian": "Gaussian", "bounded": "Bounded"}

_FORMS = {"formula": "Formula", "drawn": "Drawn", "values": "Values"}
# For each key: its name, its name beside a menu, and what holds without it.
_UTILITIES = {
    "utility": ("Utility", "Utility", "Bell"),
    "interaction_utility": ("Utility in meetings", "In meetings", "The same"),
}
_FORMULA_HELP = (
    "Use x, t, pi, + - * / ^ and exp log sqrt abs sin cos tanh min max. "
    "Any other name becomes a parameter with a slider."
)
_REACH = {
    "gaussian": "Gaussian kernel: long jumps all but vanish.",
    "bounded": "Bounded kernel: no jump passes the range.",
}


def _main(scenario: LineScenario) -> list[c.Control]:
    reach: list[c.Control] = [c.parameter_row(scenario, "R", symbol="R")]
    if scenario.kernel in _REACH:
        reach.append(c.Hint(_REACH[scenario.kernel], "Choose the kernel under More."))
    has_movers = bool(c.movers(scenario))
    return [
        *(_tastes(scenario, a) for a in range(len(scenario.groups))),
        *([_own_parameters(scenario)] if scenario.own_parameters else []),
        c.Section("", reach),
        *([sympathy_section(scenario)] if has_movers else []),
        *([_contacts(scenario)] if scenario.contacts and has_movers else []),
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
        c.Switch(
            "Duration follows the dynamics",
            "auto-duration",
            scenario.duration == "auto",
            disabled=scenario.depends_on_time,
        ),
    ]
    if scenario.depends_on_time:
        run.append(c.Hint("With a t in a formula, the duration must be a number."))
    kernel = c.Menu("Kernel", str(scenario.kernel), KERNELS, edit="kernel")
    reach: list[c.Control] = [
        c.Row("Kernel", "How a change of opinion gets rarer with its distance.", kernel),
        c.Switch("Set how often groups meet", "contacts", scenario.contacts is not None),
    ]
    add_group = c.add_group_button(scenario)
    return [
        *(_habits(scenario, a) for a in range(len(scenario.groups))),
        add_group,
        replace(add_group, label="Add a broadcaster", edit="add-broadcaster"),
        c.Section("Reach and contacts", reach),
        *([] if for_maps else [_scale()]),
        c.Section("The run", run),
    ]


def _tastes(scenario: LineScenario, a: int) -> c.Section:
    name, group = scenario.names[a], scenario.groups[a]
    bell = (f"x{a + 1}", f"L{a + 1}") if group.utility is None else ()
    rows: list[c.Control] = [c.parameter_row(scenario, it, a, printed_symbol(it)) for it in bell]
    keys = [key for key in _keys(scenario, a) if getattr(group, key) is not None]
    rows += [_utility(scenario, a, key) for key in keys]
    if group.broadcaster:
        about = "It stands at its preferred position, and is as wide as its indifference."
        return c.Section(name, rows, a, c.Hint("broadcaster", about if bell else ""))
    if group.range is not None:
        number = replace(c.parameter_number(scenario, f"R{a + 1}", a), optional=True)
        rows.append(c.Row(q.RANGE.label, q.RANGE.help, number, printed_symbol(f"R{a + 1}")))
    # The page itself takes the edit "draw": it opens the plot for drawing.
    draw = c.Button(f"Draw the start of {name}", "draw", a, "pencil", small=True)
    return c.Section(name, rows, a, draw)


def _keys(scenario: LineScenario, a: int) -> list[str]:
    """The utilities that a group can have."""
    return ["utility"] if scenario.groups[a].broadcaster else [*_UTILITIES]


def _utility(scenario: LineScenario, a: int, key: str) -> c.Control:
    words, form = _UTILITIES[key][0], edits.form_of(getattr(scenario.groups[a], key))
    label = f"{words} of {scenario.names[a]}"
    if form == "drawn":
        draw = c.Button(f"Draw the {label[0].lower()}{label[1:]}", "draw", (a, key), "pencil", True)
        return c.Row(f"{words}, drawn", "Press the pencil to draw on.", draw)
    edit, heading, about = "formula", f"{words}, as a formula in x and t", _FORMULA_HELP
    if form == "values":
        edit, heading = "values-of-utility", f"{words}, as evenly spaced values"
        about = "From x = 0.05 to 1, joined by straight lines."
    return c.Entry(f"{label}, {form}", ("groups", a, key), edit, (a, key), "", heading, about)


def _own_parameters(scenario: LineScenario) -> c.Section:
    used, rows = {name for it in scenario.own_utilities for name in variables_of(it)}, []
    for name in scenario.own_parameters:
        remove = c.Button(f"Remove the parameter {name}", "remove-parameter", name, "close", True)
        row = c.parameter_row(scenario, name, words=name)
        rows.append(row if name in used else replace(row, aside=remove))
    return c.Section("Parameters", rows)


def _contacts(scenario: LineScenario) -> c.Section:
    grid = c.group_matrix(scenario, "contacts", "with")
    cells = [[it and replace(it, optional=True) for it in row] for row in grid.cells]
    hint = c.Hint("0 never meets", q.CONTACTS.help)
    return c.Section("Contacts", [replace(grid, cells=cells)], aside=hint)


def _scale() -> c.Section:
    boxes = [
        ("question", "Question", "Ban cars?", "What people were asked."),
        ("ends", "Ends", "No; Yes", "Words for the two ends, with a semicolon between them."),
        ("answers", "Or answers", "No; Unsure; Yes", "In order, with semicolons between them."),
        ("time_unit", "Unit of time", "days", "What one unit of time stands for."),
    ]
    rows = []
    for key, words, example, about in boxes:
        label = words.removeprefix("Or ").capitalize()
        rows.append(c.Row(words, about, c.Entry(label, ("scale", key), "scale", key, example)))
    return c.Section("The scale", rows)


def _individuals(scenario: LineScenario) -> c.Section:
    count, rows = q.INDIVIDUALS, []
    for a in c.movers(scenario):
        name = scenario.names[a]
        number = c.Number(f"{count.label} of {name}", ("groups", a, "individuals"), count, a)
        rows.append(c.Row(name, count.help, number))
    rows += [c.setting_row("seed", q.SEED), c.setting_row("followed", q.FOLLOWED)]
    return c.Section("Individuals", rows)


def _habits(scenario: LineScenario, a: int) -> c.Section:
    name, group = scenario.names[a], scenario.groups[a]
    rows: list[c.Control] = [c.name_row(a, group.name, placeholder=name)]
    if group.broadcaster:
        rows.append(c.parameter_row(scenario, f"size{a + 1}", a))
    else:
        rows += [*c.rate_rows(scenario, a), *_start(scenario, a)]
    for key in _keys(scenario, a):
        words, short, usual = _UTILITIES[key]
        form, options = edits.form_of(getattr(group, key)), {"usual": usual} | _FORMS
        menu = c.Menu(f"{words} of {name}", form, options, edit="utility", argument=(a, key))
        rows.append(c.Row(short, f"{words}: how attractive each opinion is.", menu))
    if not group.broadcaster:
        rows.append(c.Switch(f"Own range for {name}", "own-range", group.range is not None, a))
    return c.Section(name, rows, a, c.remove_group_button(scenario, a))


def _start(scenario: LineScenario, a: int) -> list[c.Row]:
    name, start, path = scenario.names[a], scenario.groups[a].start, ("groups", a, "start")
    shape = c.Menu(f"Start of {name}", start.shape, START_SHAPES, edit="start-shape", argument=a)
    rows = [c.Row("Start", "The group's opinions at time 0.", shape)]
    if start.shape == "gaussian":
        for key, it in ("center", q.CENTER), ("width", q.WIDTH):
            number = c.Number(f"{it.label} of {name}", (*path, key), it, a)
            rows.append(c.Row(it.label, it.help, number))
    if start.shape == "histogram":
        counts = c.Entry(f"Start counts of {name}", (*path, "values"), "counts", a)
        rows.append(c.Row("Start counts", "For equal bins, from left to right.", counts))
    return rows


LINE_CONTROLS = c.Controls[LineScenario](
    main=_main,
    more=_more,
    edits={
        "add-group": lambda scenario, _: edits.with_group(scenario),
        "add-broadcaster": lambda scenario, _: edits.with_broadcaster(scenario),
        "remove-group": edits.without_group,
        "start-shape": edits.with_start_shape,
        "counts": edits.with_counts,
        "utility": edits.with_utility_form,
        "formula": edits.with_formula,
        "values-of-utility": edits.with_utility_values,
        "remove-parameter": edits.without_parameter,
        "own-range": edits.with_own_range,
        "kernel": lambda scenario, chosen: scenario.with_values(kernel=chosen[1]),
        "contacts": edits.with_contacts,
        "place": edits.with_place,
        "scale": edits.with_scale,
        "auto-duration": edits.with_auto_duration,
        "follow": edits.following,
        "process": with_process,
    },
    captions=sympathy_captions,
    map_more=partial(_more, for_maps=True),
)
