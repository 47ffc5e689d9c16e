"""Lessons: their list, or the one that `?lesson=<name>&step=<number>` names."""

import logging
import os

import dash
import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component
from flask import Response, request, send_file
from werkzeug.exceptions import NotFound

from socialfield.classroom.lessons.catalogue import PACKAGED, Fault, lesson_files, opened
from socialfield.classroom.lessons.folder import LESSONS_SETTING, checked_folder
from socialfield.classroom.lessons.lesson import Lesson
from socialfield.classroom.lessons.lint import PICTURE_TYPES
from socialfield.dashboard.components.frame import Query, frame, plain_query
from socialfield.dashboard.components.message import show_message
from socialfield.dashboard.context import services
from socialfield.dashboard.lessons import steps
from socialfield.dashboard.lessons.prose import address, rendered, served_lessons
from socialfield.dashboard.server.api import new_blueprint
from socialfield.wording import quoted, suggestion

_LOG = logging.getLogger(__name__)
_WELCOME = "In each step you predict what will happen, watch the model, and then read why."


def layout(**query: Query) -> list[Component]:
    """The page for an address."""
    asked = plain_query(query)
    return frame(__name__, _content(asked.get("lesson"), asked.get("step", "1")))


def _content(name: str | None, step: str) -> Component:
    files = served_lessons()
    if name is None:
        return _catalogue()
    if name not in files:
        return _catalogue(f"There is no lesson {quoted(name)}. {suggestion(name, files)}")
    if isinstance(lesson := opened(files[name]), Fault):
        return _catalogue(f"The lesson {quoted(name)} cannot be read. See the cause below.")
    if step not in map(str, range(1, len(lesson.steps) + 1)):
        show_message(f"This lesson has steps 1 to {len(lesson.steps)}. Here is the first.")
        step = "1"
    later = list(files)[list(files).index(name) + 1 :]
    following = (each for each in later if isinstance(opened(files[each]), Lesson))
    return steps.lesson_page(name, lesson, int(step), next(following, None))


def _catalogue(problem: str = "") -> Component:
    """A teacher's lessons and then ours, after any problem with the address."""
    own: list[Component] = []
    ours: list[Component] = []
    for name, file in served_lessons().items():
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


def _picture() -> Response:
    """Only what a lesson shows: the folder may hold answers and marks as well."""
    file = served_lessons().get(request.args.get("lesson", ""))
    lesson = opened(file) if file else None
    pictures = lesson.pictures if isinstance(lesson, Lesson) else {}
    if not (found := pictures.get(request.args.get("name", ""))):
        raise NotFound("No lesson has this picture.")
    return send_file(found, PICTURE_TYPES[found.suffix.lower()])


def setup(app: dash.Dash) -> None:
    """Add the callbacks and the route for pictures, and log the faults of a teacher's lessons."""
    name = services(app.server).lessons
    folder = checked_folder(os.environ.get(LESSONS_SETTING, "") if name is None else name)
    app.server.config["LESSONS"] = folder
    own = [opened(file) for file in lesson_files(folder).values() if file.parent != PACKAGED]
    for fault in (each for each in own if isinstance(each, Fault)):
        _LOG.warning("%s", fault)
    if folder and not own:
        _LOG.warning("There is no lesson in '%s' yet. A lesson's name ends in .md.", folder)
    routes = new_blueprint("lessons")
    routes.add_url_rule("/api/lessons/picture", view_func=_picture)
    app.server.register_blueprint(routes)
    steps.setup(app)


dash.register_page(
    __name__, path="/lessons", name="Lessons", title="Lessons · Social Field", order=4, setup=setup
)
