"""The layout of one lesson. It holds every step, and `assets/js/lessons` shows one at a time."""

from string import ascii_uppercase

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.lessons import exhibits
from socialfield.dashboard.lessons.addresses import address
from socialfield.dashboard.lessons.lesson import Lesson, Option, Step
from socialfield.dashboard.lessons.prose import rendered
from socialfield.dashboard.widgets.controls import attributes, button, icon
from socialfield.dashboard.widgets.page import page_root


def walk(name: str, lesson: Lesson, following: str | None) -> Component:
    """`following` is the name of the next lesson."""
    steps = dict(enumerate(lesson.steps, start=1))
    settings = {
        "name": name,
        "title": lesson.title,
        "steps": [*map(exhibits.settings, lesson.steps)],
    }
    texts = [_text(name, number, step) for number, step in steps.items()]
    children = [
        _heading(name, lesson),
        html.Div(texts, className="texts"),
        *exhibits.parts(steps),
        *(_turning(name, number, lesson, following) for number in steps),
    ]
    return page_root("lesson", children, settings)


def _to_step(name: str, number: int, words: str | int, **extra: object) -> Component:
    href = address("lessons", lesson=name, step=number)
    return html.A(words, href=href, **attributes(data_goes_to=number, **extra))


def _heading(name: str, lesson: Lesson) -> Component:
    links = [
        _to_step(name, number, number, title=step.title, aria_label=f"Step {number}: {step.title}")
        for number, step in enumerate(lesson.steps, start=1)
    ]
    steps = html.Div(links, className="steps", role="navigation", **attributes(aria_label="Steps"))
    return html.Header([html.P(lesson.title), steps])


def _text(name: str, number: int, step: Step) -> Component:
    parts = [html.Div([html.H2(step.title, tabIndex=-1), *rendered(step.opening, name)])]
    if step.options:
        options = [_option(name, k, option) for k, option in enumerate(step.options)]
        question = [
            html.Ul(options, **attributes(aria_label="Your prediction", aria_live="polite")),
            button("Skip the question", "skip-question"),
            button("Ask again", "ask-again"),
        ]
        parts += [
            html.Div(question, className="question"),
            html.Div(rendered(step.explanation, name), className="explanation"),
        ]
    return html.Article(parts, className="prose", **exhibits.of_step(number))


def _option(name: str, index: int, option: Option) -> Component:
    tick = icon("tick") if option.right else None
    choose = html.Button(
        [html.B(ascii_uppercase[index]), html.Span(rendered(option.words, name)), tick],
        **attributes(data_action="predict", data_option=index),
    )
    verdict = html.Strong("This is right." if option.right else "Not so.")
    feedback = html.Div([verdict, " ", *rendered(option.feedback, name)], className="feedback")
    return html.Li([choose, feedback], className="right" if option.right else "wrong")


def _turning(name: str, number: int, lesson: Lesson, following: str | None) -> Component:
    look = "button filled onward"
    if number < len(lesson.steps):
        onward = _to_step(name, number + 1, "Next step", className=look)
    else:
        words = "Next lesson" if following else "All lessons"
        onward = html.A(words, href=address("lessons", lesson=following), className=look)
    back = _to_step(name, number - 1, "Back", className="button outlined back")
    elsewhere = exhibits.link_to_page(lesson.steps[number - 1])
    return html.Footer(
        [back if number > 1 else None, elsewhere, onward], **exhibits.of_step(number)
    )
