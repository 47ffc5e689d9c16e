"""What stands beside a lesson's text: the stage with its controls, or cards of the Data page."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.data.results import example_cards, example_question
from socialfield.dashboard.lessons.addresses import address
from socialfield.dashboard.lessons.knobs import Knob, knobs_of
from socialfield.dashboard.lessons.lesson import Fitted, Simulation, Step
from socialfield.dashboard.widgets import controls
from socialfield.dashboard.widgets.controls import attributes, button
from socialfield.dashboard.widgets.sections import legend
from socialfield.dashboard.widgets.transport import remarks, stage_section, transport
from socialfield.figures.style import COLOURS, NEUTRAL, Json
from socialfield.formats.links import to_token
from socialfield.models.line.scenario import LineScenario


def of_step(number: int) -> dict[str, Any]:
    """The attributes of a part that shows during one step."""
    return attributes(data_step=number, hidden=True)


def parts(steps: Mapping[int, Step]) -> list[Component]:
    """One stage for all steps, and the controls or cards of each."""
    legends, own = [], []
    for number, step in steps.items():
        if isinstance(step.setup, Fitted):
            own.append(_cards(number, step.setup))
        elif isinstance(step.setup, Simulation):
            if isinstance(scenario := step.setup.scenario, LineScenario):
                legends.append(
                    html.Div(legend(scenario), className="part-legend", **of_step(number))
                )
            if step.setup.controls:
                own.append(_controls(number, step.setup))
    frame = html.Div([html.Div(className="screens"), *legends], className="stage-frame")
    waiting = html.P("This is the start. Predict, and it will play.", className="waiting")
    veil = html.P("Predict first. The result will show here.", className="veil")
    return [stage_section(waiting, frame, transport()), veil, remarks(), *own]


def settings(step: Step) -> Json:
    """The type `Step` of assets/js/lessons/lesson.js."""
    about: Json = {"title": step.title, "options": len(step.options)}
    if isinstance(setup := step.setup, Fitted):
        question = example_question(setup.example, setup.cards)
        return about | {"data": {"question": question, "preview": setup.preview}}
    if setup is None:
        return about
    knobs = knobs_of(setup.scenario)
    paths = {name: [*map(controls.dotted, knobs[name].paths)] for name in setup.controls}
    scenario = setup.scenario.model_dump()
    return about | {"simulation": {"scenario": scenario, "paths": paths, "preview": setup.preview}}


def link_to_page(step: Step) -> Component | None:
    """To the page that has all the controls for what a step shows."""
    if step.setup is None:
        return None
    if isinstance(step.setup, Fitted):
        words, href = "Open in Data", address("data", example=step.setup.example)
    elif isinstance(step.setup.scenario, LineScenario):
        words, href = "Open in the Lab", address("", s=to_token(step.setup.scenario))
    else:
        words, href = "Open in Models", address("models", s=to_token(step.setup.scenario))
    return html.A(words, href=href, className="button outlined elsewhere")


def _controls(number: int, simulation: Simulation) -> Component:
    knobs = knobs_of(simulation.scenario)
    rows = [_row(name, knobs[name]) for name in simulation.controls]
    return html.Section(
        [html.Div(rows), button("Reset", "reset-step", "undo", "outlined")],
        className="knobs",
        **of_step(number) | attributes(aria_label="Parameters"),
    )


def _row(name: str, knob: Knob) -> Component:
    match knob.paths:
        case [("groups" | "sympathy" | "coupling", int(group), *_)] if group < len(COLOURS):
            colour = COLOURS[group]
        case _:
            colour = NEUTRAL
    field = controls.number_field(knob.label, (name,), knob.quantity, colour)
    return controls.row(knob.label, knob.quantity.help, field)


def _cards(number: int, fitted: Fitted) -> Component:
    names = list(dict.fromkeys(fitted.cards + fitted.preview))
    content = example_cards(f"step-{number}", fitted.example, names, fitted.pick, shown=())
    return html.Div(content, className="fitted", **of_step(number))
