"""The page of one lesson, and its callbacks.

All steps are rendered into a store, from which clientside callbacks show one. So a turn of the page
needs no request, and predictions never leave the browser.
"""

import json
from string import ascii_uppercase

from dash import ALL, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from socialfield.classroom.lessons.lesson import Fitted, Lesson, Simulation, Step, controls_of
from socialfield.dashboard.components.basics import attributes, button, icon, row, script
from socialfield.dashboard.components.live import LiveRun, Plots, Remarks, Stage, Transport
from socialfield.dashboard.components.panel import legend, render
from socialfield.dashboard.components.run_page import home_of
from socialfield.dashboard.data.results import example_cards
from socialfield.dashboard.lessons.prose import address, rendered
from socialfield.figures.style import Json
from socialfield.fitting.examples import EXAMPLES
from socialfield.formats.links import to_token

_PARTS = ("title", "text", "legend", "controls", "footer")  # what each step fills in


def lesson_page(name: str, lesson: Lesson, number: int, following: str | None) -> Component:
    """It opens at the step `number`, counted from 1. `following` names the next lesson."""
    steps = [_step(name, lesson, k, following) for k in range(1, len(lesson.steps) + 1)]
    # Predictions are kept under this key, so a lesson whose steps have changed starts afresh.
    key = json.dumps([name, [(step.title, len(step.options)) for step in lesson.steps]])
    links = [
        _link(name, k, k, id={"step": k}, title=step.title, aria_label=f"Step {k}: {step.title}")
        for k, step in enumerate(lesson.steps, start=1)
    ]
    navigation = html.Nav(links, className="steps", **attributes(aria_label="Steps"))
    text = [html.H2(id="step-title", tabIndex=-1), html.Div(id="step-text")]
    plots = [Plots(), html.Div(id="step-legend", className="part-legend")]
    waiting = html.P("This is the start. Predict, and it will play.", className="waiting")
    controls = [html.Div(id="step-controls"), button("Reset", "", "undo", "outlined", id="restore")]
    parts = [
        html.Header([html.P(lesson.title), navigation]),
        html.Article(text, className="prose"),
        Stage(children=[waiting, html.Div(plots, className="stage-frame"), Transport()]),
        html.P("Predict first. The result will show here.", className="veil"),
        Remarks(),
        html.Section(controls, className="controls", **attributes(aria_label="Parameters")),
        *(html.Div(id={"cards": k + 1}, className="fitted") for k in range(len(steps))),
        html.Footer(id="step-footer"),
        dcc.Store("lesson", data={"key": key, "title": lesson.title, "steps": steps}),
        dcc.Store("step", data=number),
        dcc.Store("predictions", storage_type="session"),
    ]
    main = html.Main(parts, id="lesson-page", className="lesson", **attributes(data_page="lesson"))
    return LiveRun(children=main, id="run", scenario=None, loop=False)  # the text tells the end


def _step(name: str, lesson: Lesson, number: int, following: str | None) -> Json:
    """The type `Step` of assets/js/lessons.js."""
    step = lesson.steps[number - 1]
    parts: Json = {"title": step.title, "text": _text(name, number, step)}
    about: Json = {"shows": "none", "asks": bool(step.options)}
    elsewhere = None
    if isinstance(setup := step.setup, Simulation):
        scenario, home = setup.scenario, home_of(setup.scenario.model)
        about |= {"shows": "run", "scenario": scenario.model_dump(), "preview": setup.preview}
        parts["legend"] = legend(scenario) if home == "/" else None
        parts["controls"] = [
            row(it.label, it.quantity.help if it.quantity else "", render(it))
            for it in map(controls_of(scenario).__getitem__, setup.controls)
        ]
        words = "Open in the Lab" if home == "/" else "Open in Models"
        elsewhere = _button(words, address(home[1:], s=to_token(scenario)), id="open-run")
    elif setup:
        about |= {"shows": "cards", "preview": bool(setup.preview)} | _cards(str(number), setup)
        elsewhere = _button("Open in Data", address("data", example=setup.example))
    look = "button filled onward"
    if number < len(lesson.steps):
        onward = _link(name, number + 1, "Next step", className=look)
    else:
        words = "Next lesson" if following else "All lessons"
        onward = html.A(words, href=address("lessons", lesson=following), className=look)
    back = _link(name, number - 1, "Back", className="button outlined")
    parts["footer"] = [back if number > 1 else None, elsewhere, onward]
    return about | {"parts": [parts.get(each) for each in _PARTS]}


def _link(name: str, number: int, words: str | int, **extra: object) -> Component:
    href = address("lessons", lesson=name, step=number)
    return html.A(words, href=href, **attributes(data_step=number, **extra))


def _button(words: str, href: str, **extra: object) -> Component:
    return html.A(words, href=href, **attributes(className="button outlined elsewhere", **extra))


def _text(name: str, number: int, step: Step) -> list[Component]:
    opening = html.Div(rendered(step.opening, name))
    if not step.options:
        return [opening]
    items = []
    for k, option in enumerate(step.options):
        words = [html.B(ascii_uppercase[k]), html.Span(rendered(option.words, name)), icon("tick")]
        choice = html.Button(words, **attributes(id={"option": k}, value=k, data_action="predict"))
        verdict = html.Strong("This is right." if option.right else "Not so.")
        feedback = html.Div([verdict, " ", *rendered(option.feedback, name)], className="feedback")
        items.append(html.Li([choice, feedback], className="right" if option.right else "wrong"))
    question = [
        html.Ul(items, **attributes(aria_label="Your prediction", aria_live="polite")),
        button("Skip the question", "skip-question"),
        button("Ask again", "ask-again"),
    ]
    explanation = html.Div(rendered(step.explanation, name), className="explanation")
    return [opening, html.Div(question, id=f"question-{number}", className="question"), explanation]


def _cards(view: str, fitted: Fitted) -> Json:
    """Empty cards, and what they ask for after and before the prediction."""
    names = [*dict.fromkeys(fitted.cards + fitted.preview)]
    example = fitted.example
    common = {"example": example, "ordered": EXAMPLES[example].ordered, "pick": fitted.pick}
    after = common | {"cards": fitted.cards, "change": f"{fitted.change:g}"}
    before = common | {"cards": fitted.preview}
    return {"cards": [example_cards(view, example, names)], "questions": [after, before]}


def setup(app: Dash) -> None:
    """Add the callbacks of assets/js/lessons.js."""

    def callback(function: str, *dependencies: object) -> None:
        app.clientside_callback(script("lessons.js", function), *dependencies)

    step, lesson = Input("step", "data"), State("lesson", "data")
    progress = (step, Input("predictions", "data"), lesson)
    callback("showStep", [Output(f"step-{it}", "children") for it in _PARTS], step, lesson)
    callback(
        "showState",
        *(Output("lesson-page", it) for it in ("data-shows", "data-state")),
        Output({"cards": ALL}, "hidden"),
        *progress,
    )
    callback(
        "markProgress",
        *(Output({"step": ALL}, it) for it in ("aria-current", "className")),
        Output({"option": ALL}, "aria-pressed"),
        *progress,
        State({"option": ALL}, "value"),
    )
    callback("followRun", Output("restore", "aria-disabled"), Input("run", "result"))
    callback("restore", Input("restore", "n_clicks"))
