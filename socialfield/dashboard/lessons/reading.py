"""From a Markdown file to a lesson, or to a fault with its line."""

import difflib
import re
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from socialfield.dashboard.lessons.blocks import Block
from socialfield.dashboard.lessons.lesson import Lesson, Prose, Step
from socialfield.dashboard.lessons.nodes import line_of, plain_text
from socialfield.dashboard.lessons.questions import is_question, options_of
from socialfield.dashboard.lessons.references import check_links, pictures_of
from socialfield.dashboard.lessons.setups import SETUPS
from socialfield.dashboard.lessons.slips import check_depth, check_markup, tidied
from socialfield.errors import LessonError, ScenarioError
from socialfield.formats.scenario_text import decode
from socialfield.scenario.quantities import MAX_FILE_BYTES
from socialfield.scenario.wording import quoted

FORMAT_VERSION = 1
_AT_THE_MARGIN = "must not be inside a list or a quotation."
_HEAD = re.compile(r"(\s*)\+\+\+[^\S\n]*\n(.*?)^[^\S\n]*\+\+\+[^\S\n]*$", re.DOTALL | re.MULTILINE)
# "$5 and $6" stays text.
_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False})
    .enable(["table", "strikethrough"])
    .use(dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False)
)


def read_lesson(file: Path) -> Lesson:
    """Raises `LessonError`."""
    text = tidied(_text_of(file))
    if not (head := _HEAD.match(text)):
        raise LessonError("A lesson must begin with three lines: +++, version = 1, and +++.")
    minutes = _read_head(Block(head[2], head[1].count("\n") + 1))
    body = "\n" * head[0].count("\n") + text[head.end() :]
    check_depth(tokens := _MARKDOWN.parse(body))
    nodes = SyntaxTreeNode(tokens).children
    if not nodes or nodes[0].tag != "h1":
        line = line_of(nodes[0]) if nodes else text.count("\n", 0, head.end()) + 1
        raise LessonError("The title must come first, as in: # Trendsetters", line)
    (title, *summary), *sections = _sections(nodes)
    _check_prose(summary, "must be within a step. Begin one above it, as in: ## Who follows?")
    if not sections:
        raise LessonError("There is no step. Begin each as in: ## Who follows?", line_of(title))
    steps = tuple(_step(heading, rest, file.parent) for heading, *rest in sections)
    check_links(nodes, file.parent)
    return Lesson(_title(title), minutes, summary, steps, dict(pictures_of(nodes, file.parent)))


def _text_of(file: Path) -> str:
    try:
        with file.open("rb") as opened:
            content = opened.read(MAX_FILE_BYTES + 1)
        if len(content) > MAX_FILE_BYTES:
            raise LessonError(f"A lesson must be at most {MAX_FILE_BYTES:,} bytes; this is larger.")
        return decode(content, "The lesson")
    except OSError as error:
        raise LessonError(f"The file cannot be read: {error.strerror}.") from None
    except ScenarioError as error:
        place = re.search(r"in line (\d+)", str(error))
        raise LessonError(str(error), int(place[1]) if place else 1) from None


def _read_head(head: Block) -> int | None:
    """The version goes first: a later one may have other keys."""
    head.need("version", str(FORMAT_VERSION))
    if (version := head.get("version", int)) != FORMAT_VERSION:
        raise LessonError(
            f"version must be {FORMAT_VERSION}, not {quoted(version)}. "
            "A lesson for a newer socialfield needs that release.",
            head.line_of("version"),
        )
    head.allow("version", "minutes")
    if (minutes := head.get("minutes", int)) is not None and not 1 <= minutes <= 600:
        message = f"minutes must be from 1 to 600, not {quoted(minutes)}."
        raise LessonError(message, head.line_of("minutes"))
    return minutes


def _sections(nodes: Prose) -> list[list[SyntaxTreeNode]]:
    """The title and each step's heading, with what follows it."""
    sections = [[nodes[0]]]
    for node in nodes[1:]:
        if node.tag == "h1":
            raise LessonError("A lesson has one title. Begin a step with ##.", line_of(node))
        if node.tag == "h2" and node.markup != "##":
            message = "Dashes under text make it a heading. Leave a line empty above, or use ##."
            raise LessonError(message, line_of(node) + node.children[0].content.count("\n") + 1)
        if node.tag == "h2":
            sections.append([])
        sections[-1].append(node)
    return sections


def _title(heading: SyntaxTreeNode) -> str:
    if not (title := plain_text(heading).strip()):
        raise LessonError("This heading needs some words.", line_of(heading))
    return title


def _step(heading: SyntaxTreeNode, nodes: Prose, folder: Path) -> Step:
    fences = [node for node in nodes if _setup_name(node)]
    text = [node for node in nodes if node not in fences]
    questions = [node for node in text if is_question(node)]
    for noun, found in ("simulation or data block", fences), ("list of options", questions):
        if len(found) > 1:
            message = f"A step has one {noun}, and that is on line {line_of(found[0])}."
            if found is questions:
                message += " Use one kind of bullet and indent the feedback, or begin a new step."
            raise LessonError(message, line_of(found[1]))
    _check_prose([node for node in text if node not in questions], _AT_THE_MARGIN)
    cut = text.index(questions[0]) if questions else len(text)
    opening, explanation = text[:cut], text[cut + 1 :]
    options = options_of(questions[0]) if questions else ()
    for option in options:
        _check_prose(option.feedback, _AT_THE_MARGIN)
    setup = None
    for fence in fences:
        setup = SETUPS[_setup_name(fence)](Block(fence.content, line_of(fence)), folder)
    return Step(_title(heading), setup, opening, options, explanation)


def _setup_name(node: SyntaxTreeNode) -> str:
    """Of a fenced block, unless it is ordinary code."""
    if node.type != "fence":
        return ""
    if re.search(r"^## .*^ *```", node.content, re.DOTALL | re.MULTILINE) or _is_open(node):
        raise LessonError("This block is not closed. End it with a line of ```.", line_of(node))
    name = node.info.strip().casefold()
    if name not in SETUPS and (near := difflib.get_close_matches(name, SETUPS, cutoff=0.75)):
        raise LessonError(f"Unknown block {quoted(name)}. Did you mean '{near[0]}'?", line_of(node))
    return name if name in SETUPS else ""


def _is_open(fence: SyntaxTreeNode) -> bool:
    first, last = fence.map or (0, 0)
    return last - first < fence.content.count("\n") + 2


def _check_prose(prose: Prose, rule: str) -> None:
    """A setup or a question that showed as text would give the answer away."""
    for outer in prose:
        for node in outer.walk():
            if _setup_name(node) or is_question(node):
                noun = "This block" if node.type == "fence" else "This list of options"
                raise LessonError(f"{noun} {rule}", line_of(node))
        check_markup(outer)
