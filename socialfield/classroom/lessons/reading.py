"""From a Markdown file to a lesson, or to a fault with its line."""

import difflib
import re
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from socialfield.classroom.lessons import lint
from socialfield.classroom.lessons.blocks import READERS, Block
from socialfield.classroom.lessons.lesson import Lesson, Option, Prose, Step, line_of, plain_text
from socialfield.errors import LessonError, ScenarioError
from socialfield.formats.scenario_text import decode
from socialfield.scenario.quantities import MAX_FILE_BYTES
from socialfield.wording import quoted

FORMAT_VERSION = 1
MOST_OPTIONS = 26  # each has a letter
_BOX = re.compile(r"\[\s*([xX]?)\s*\]\s*")
_AT_THE_MARGIN = "must not be inside a list or a quotation."
_HEAD = re.compile(r"(\s*)\+\+\+[^\S\n]*\n(.*?)^[^\S\n]*\+\+\+[^\S\n]*$", re.DOTALL | re.MULTILINE)
# "$5 and $6" stays text.
_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False})
    .enable(["table", "strikethrough"])
    .use(dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False)
)


def read_lesson(file: Path) -> Lesson:
    """The lesson in a file. Raises `LessonError`, which has the line of the fault."""
    text = lint.tidied(_text_of(file))
    if not (head := _HEAD.match(text)):
        raise LessonError("A lesson must begin with three lines: +++, version = 1, and +++.")
    minutes = _read_head(Block(head[2], head[1].count("\n") + 1))
    body = "\n" * head[0].count("\n") + text[head.end() :]
    lint.check_depth(tokens := _MARKDOWN.parse(body))
    tree = SyntaxTreeNode(tokens)
    nodes = tree.children
    if not nodes or nodes[0].tag != "h1":
        line = line_of(nodes[0]) if nodes else text.count("\n", 0, head.end()) + 1
        raise LessonError("The title must come first, as in: # Trendsetters", line)
    (title, *summary), *sections = _sections(nodes)
    _check_prose(summary, "must be within a step. Begin one above it, as in: ## Who follows?")
    if not sections:
        raise LessonError("There is no step. Begin each as in: ## Who follows?", line_of(title))
    steps = tuple(_step(heading, rest, file.parent) for heading, *rest in sections)
    lint.check_links(tree, file.parent)
    pictures = dict(lint.pictures_of(tree, file.parent))
    return Lesson(_title(title), minutes, summary, steps, pictures)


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
    questions = [node for node in text if _is_question(node)]
    for noun, found in ("simulation or data block", fences), ("list of options", questions):
        if len(found) > 1:
            message = f"A step has one {noun}, and that is on line {line_of(found[0])}."
            if found is questions:
                message += " Use one kind of bullet and indent the feedback, or begin a new step."
            raise LessonError(message, line_of(found[1]))
    _check_prose([node for node in text if node not in questions], _AT_THE_MARGIN)
    cut = text.index(questions[0]) if questions else len(text)
    opening, explanation = text[:cut], text[cut + 1 :]
    options = _options_of(questions[0]) if questions else ()
    for option in options:
        _check_prose(option.feedback, _AT_THE_MARGIN)
    setup = None
    for fence in fences:
        setup = READERS[_setup_name(fence)](Block(fence.content, line_of(fence)), folder)
    return Step(_title(heading), setup, opening, options, explanation)


def _setup_name(node: SyntaxTreeNode) -> str:
    """The name of a `simulation` or `data` block. Any other node has none."""
    if node.type != "fence":
        return ""
    if re.search(r"^## .*^ *```", node.content, re.DOTALL | re.MULTILINE) or _is_open(node):
        raise LessonError("This block is not closed. End it with a line of ```.", line_of(node))
    name = node.info.strip().casefold()
    if name not in READERS and (near := difflib.get_close_matches(name, READERS, cutoff=0.75)):
        raise LessonError(f"Unknown block {quoted(name)}. Did you mean '{near[0]}'?", line_of(node))
    return name if name in READERS else ""


def _is_open(fence: SyntaxTreeNode) -> bool:
    first, last = fence.map or (0, 0)
    return last - first < fence.content.count("\n") + 2


def _check_prose(prose: Prose, rule: str) -> None:
    """A setup or a question that showed as text would give the answer away."""
    for outer in prose:
        for node in outer.walk():
            if _setup_name(node) or _is_question(node):
                noun = "This block" if node.type == "fence" else "This list of options"
                raise LessonError(f"{noun} {rule}", line_of(node))
        lint.check_markup(outer)


def _is_question(node: SyntaxTreeNode) -> bool:
    """Whether this is a list with boxes."""
    return node.type in ("bullet_list", "ordered_list") and any(map(_box, node.children))


def _options_of(question: SyntaxTreeNode) -> tuple[Option, ...]:
    """The options of a task list. It removes their boxes from the tree."""
    options = tuple(map(_option, question.children))
    if not 2 <= len(options) <= MOST_OPTIONS:
        message = f"A question needs 2 to {MOST_OPTIONS} options, not {len(options)}."
        raise LessonError(message, line_of(question))
    if not any(option.right for option in options):
        raise LessonError("Mark the right option with [x].", line_of(question))
    return options


def _words(item: SyntaxTreeNode) -> list[SyntaxTreeNode]:
    """The content of the paragraph with which an item begins."""
    has_words = item.children and item.children[0].type == "paragraph"
    return item.children[0].children[0].children if has_words else []


def _box(item: SyntaxTreeNode) -> re.Match[str] | None:
    words = _words(item)
    return _BOX.match(words[0].content) if words and words[0].type == "text" else None


def _option(item: SyntaxTreeNode) -> Option:
    words, box = _words(item), _box(item)
    if not (box and words[0].token):
        raise LessonError("Begin each option with [ ], or [x] if it is right.", line_of(item))
    words[0].token.content = box.string[box.end() :]
    if len(words) == 1 and not words[0].content:
        raise LessonError("This option needs some words.", line_of(item))
    feedback = [
        inner
        for node in item.children[1:]
        for inner in (node.children if node.type == "blockquote" else [node])
    ]
    return Option(words, bool(box[1]), feedback)
