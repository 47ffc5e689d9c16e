"""From a Markdown file to a lesson, or to a fault with its line."""

import difflib
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from socialfield.dashboard.lessons.blocks import Block
from socialfield.dashboard.lessons.folder import file_in
from socialfield.dashboard.lessons.lesson import Lesson, Prose, Step
from socialfield.dashboard.lessons.nodes import line_of, plain_text
from socialfield.dashboard.lessons.questions import is_question, options_of
from socialfield.dashboard.lessons.setups import SETUPS
from socialfield.errors import LessonError, ScenarioError
from socialfield.scenario.quantities import MAX_FILE_BYTES
from socialfield.scenario.text import decode
from socialfield.scenario.wording import quoted

FORMAT_VERSION = 1
PICTURE_TYPES = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".webp": "image/webp",
    ".svg": "image/svg+xml",
}
_HEAD = re.compile(r"(\s*)\+\+\+[^\S\n]*\n(.*?)^[^\S\n]*\+\+\+[^\S\n]*$", re.DOTALL | re.MULTILINE)
# "$5 and $6" stays text.
_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False})
    .enable(["table", "strikethrough"])
    .use(dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False)
)


def read_lesson(file: Path) -> Lesson:
    """Raises `LessonError`."""
    text = _text_of(file)
    if not (head := _HEAD.match(text)):
        raise LessonError("A lesson must begin with three lines: +++, version = 1, and +++.")
    minutes = _read_head(Block(head[2], head[1].count("\n") + 1))
    body = "\n" * head[0].count("\n") + text[head.end() :]
    nodes = SyntaxTreeNode(_MARKDOWN.parse(body)).children
    if not nodes or nodes[0].tag != "h1":
        line = line_of(nodes[0]) if nodes else text.count("\n", 0, head.end()) + 1
        raise LessonError("The title must come first, as in: # Trendsetters", line)
    (title, *summary), *sections = _sections(nodes)
    if not sections:
        raise LessonError("There is no step. Begin each as in: ## Who follows?", line_of(title))
    _check_prose(summary, "must be within a step. Begin one above it, as in: ## Who follows?")
    steps = tuple(_step(heading, rest, file.parent) for heading, *rest in sections)
    return Lesson(_title(title), minutes, summary, steps, dict(_pictures(nodes, file.parent)))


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
                message += " Indent feedback under its option, or begin a new step with ##."
            raise LessonError(message, line_of(found[1]))
    cut = text.index(questions[0]) if questions else len(text)
    opening, explanation = text[:cut], text[cut + 1 :]
    options = options_of(questions[0]) if questions else ()
    feedback = [node for option in options for node in option.feedback]
    _check_prose([*opening, *feedback, *explanation], "must not be inside a list or a quotation.")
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
    for node in (inner for outer in prose for inner in outer.walk()):
        if _setup_name(node) or is_question(node):
            noun = "This block" if node.type == "fence" else "This list of options"
            raise LessonError(f"{noun} {rule}", line_of(node))
        if node.type in ("paragraph", "code_block") and re.search(
            r"^\W*\[[xX]\](?![(\[])",
            node.children[0].content if node.children else node.content,
            re.M,
        ):
            raise LessonError("Begin an option at the margin, as in: - [x] Yes", line_of(node))


def _pictures(nodes: Prose, folder: Path) -> Iterator[tuple[str, Path]]:
    for node in (inner for outer in nodes for inner in outer.walk() if inner.type == "image"):
        address, line = str(node.attrs["src"]), line_of(node)
        if re.match(r"[a-zA-Z][\w+.-]*:|//", address):
            raise LessonError("Put the picture in the lesson's folder, and give its name.", line)
        file = file_in(folder, unquote(address), line)
        if file.suffix.lower() not in PICTURE_TYPES:
            kinds = ", ".join(PICTURE_TYPES)
            raise LessonError(f"A picture must be one of {kinds}, not {file.name!r}.", line)
        yield address, file
