"""Markdown as components, and the addresses that it links to. No text is ever set as HTML."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlencode

from dash import dcc, html
from dash.development.base_component import Component
from flask import current_app
from markdown_it.tree import SyntaxTreeNode

from socialfield.classroom.lessons.catalogue import lesson_files
from socialfield.classroom.lessons.lesson import Prose, plain_text

Content = list[Component | str]
_KEPT_TOGETHER = re.compile(r" (?=[%=])|(?<==) ")  # as in 5 %, and t = 5


def served_lessons() -> dict[str, Path]:
    """The files of the server that is answering, by name."""
    return lesson_files(current_app.config["LESSONS"])


def address(path: str, **query: object) -> str:
    """The address of a path such as "data", under the prefix. Empty values are left out."""
    search = urlencode({key: value for key, value in query.items() if value})
    return f"{current_app.config['PREFIX']}{path}{'?' * bool(search)}{search}"


def rendered(prose: Prose, lesson: str) -> Content:
    """The text of the lesson with this name."""
    return [part for node in prose for part in _parts(node, lesson)]


def _parts(node: SyntaxTreeNode, lesson: str) -> Content:
    match node.type:
        case "text":
            return [_KEPT_TOGETHER.sub("\u00a0", node.content)]
        case "softbreak":
            return [" "]
        case "code_inline":
            return [html.Code(node.content)]
        case "fence" | "code_block":
            return [html.Pre(node.content, tabIndex=0)]
        case "math_inline" | "math_block":
            sign = "$$" if node.block else "$"
            formula = f"{sign}{' '.join(node.content.split())}{sign}"
            return [dcc.Markdown(formula, mathjax=True, className=node.type.replace("_", "-"))]
        case "image":
            source = address("api/lessons/picture", lesson=lesson, name=node.attrs["src"])
            return [html.Img(src=source, alt=plain_text(node))]
    content = rendered(node.children, lesson)
    if node.type == "inline" or node.hidden:  # the paragraphs of a tight list are hidden
        return content
    return [getattr(html, node.tag.capitalize())(content or None, **_properties(node))]


def _properties(node: SyntaxTreeNode) -> dict[str, Any]:
    if node.type == "link":
        return {"href": _target(str(node.attrs["href"]))}
    if "style" in node.attrs:  # of a table's cell
        return {"style": {"textAlign": str(node.attrs["style"]).removeprefix("text-align:")}}
    return {"start": str(node.attrs["start"])} if "start" in node.attrs else {}


def _target(link: str) -> str:
    """A link may lead to a page of the dashboard, or to the file of another lesson."""
    if link.startswith("/") and not link.startswith("//"):
        return address(link[1:])
    for name, file in served_lessons().items():
        if Path(unquote(link)) == Path(file.name):
            return address("lessons", lesson=name)
    return link
