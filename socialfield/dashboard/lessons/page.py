"""The Lessons page: the list of them all, or the one that the address names."""

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.lessons.addresses import address
from socialfield.dashboard.lessons.lesson import Lesson
from socialfield.dashboard.lessons.prose import rendered
from socialfield.dashboard.lessons.shelf import PACKAGED, Fault, current_shelf, opened
from socialfield.dashboard.lessons.walk import walk
from socialfield.dashboard.widgets.page import page_root
from socialfield.scenario.wording import quoted, suggestion

_WELCOME = "In each step you predict what will happen, watch the model, and then read why."


def layout(query: dict[str, str]) -> Component:
    """Read `?lesson=<name>`. The script reads `step`."""
    files, name = current_shelf().files(), query.get("lesson")
    if name is None:
        return _index("")
    if name not in files:
        return _index(f"There is no lesson {quoted(name)}. {suggestion(name, files)}")
    if isinstance(lesson := opened(files[name]), Fault):
        return _index(f"The lesson {quoted(name)} cannot be read. The cause is given below.")
    later = list(files)[list(files).index(name) + 1 :]
    following = (each for each in later if isinstance(opened(files[each]), Lesson))
    return walk(name, lesson, next(following, None))


def _index(problem: str) -> Component:
    own: list[Component] = []
    ours: list[Component] = []
    for name, file in current_shelf().files().items():
        (ours if file.parent == PACKAGED else own).append(_entry(name, opened(file)))
    parts = [html.H2("Lessons"), html.P(_WELCOME)]
    if problem:
        parts.append(html.P(problem, className="fault", role="alert"))
    if own:
        parts += [html.H2("For this course", className="part"), html.Ol(own)]
    if own and ours:
        parts.append(html.H2("From Social Field", className="part"))
    return page_root("lessons", [*parts, html.Ol(ours)], {}, look="shelf")


def _entry(name: str, lesson: Lesson | Fault) -> Component:
    if isinstance(lesson, Fault):
        return html.Li([html.H3("A lesson cannot be read"), html.P(str(lesson))], className="fault")
    extent = f"{len(lesson.steps)} step{'s' * (len(lesson.steps) > 1)}"
    if lesson.minutes:
        extent += f" · {lesson.minutes} min"
    link = html.A(lesson.title, href=address("lessons", lesson=name))
    summary = html.Div(rendered(lesson.summary, name), className="prose")
    return html.Li([html.H3(link), summary, html.Small(extent)])
