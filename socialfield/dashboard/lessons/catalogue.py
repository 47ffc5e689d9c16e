"""The list of all lessons."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from socialfield.classroom.lessons.catalogue import PACKAGED, Fault, opened
from socialfield.classroom.lessons.lesson import Lesson
from socialfield.dashboard.lessons.prose import address, current_catalogue, rendered

_WELCOME = "In each step you predict what will happen, watch the model, and then read why."


def catalogue_page(problem: str = "") -> Component:
    """A teacher's lessons and then ours, after any problem with the address."""
    own: list[Component] = []
    ours: list[Component] = []
    for name, file in current_catalogue().files().items():
        cards = ours if file.parent == PACKAGED else own
        content = _entry(len(cards) + 1, name, opened(file))
        cards.append(dmc.Card(content, withBorder=True, bg="var(--panel)"))
    parts = [dmc.Title("Lessons", order=2), dmc.Text(_WELCOME)]
    if problem:
        parts.append(dmc.Alert(problem, color="red"))
    for title, cards in ("For this course", own), ("From Social Field", ours):
        if own and cards:
            parts.append(dmc.Title(title, order=2, size="h4"))
        if cards:
            parts.append(dmc.SimpleGrid(cards, cols={"base": 1, "xs": 2, "md": 3}))
    return html.Main(parts, className="catalogue")


def _entry(number: int, name: str, lesson: Lesson | Fault) -> list[Component]:
    if isinstance(lesson, Fault):
        title = dmc.Title("A lesson cannot be read", order=3, size="h4", c="var(--fault)")
        return [title, dmc.Text(str(lesson))]
    extent = f"{len(lesson.steps)} step{'s' * (len(lesson.steps) > 1)}"
    if lesson.minutes:
        extent += f" · {lesson.minutes} min"
    link = html.A(lesson.title, href=address("lessons", lesson=name))
    return [
        dmc.Title([f"{number}\u2002", link], order=3, size="h4", mb=6, c="var(--faint)"),
        html.Div(rendered(lesson.summary, name), className="prose"),
        dmc.Text(extent, size="sm", mt="auto", c="var(--faint)"),
    ]
