"""Read a question: a task list, with a tick on what is right and feedback under each option."""

import re

from markdown_it.tree import SyntaxTreeNode

from socialfield.dashboard.lessons.lesson import Option
from socialfield.dashboard.lessons.nodes import line_of
from socialfield.errors import LessonError

MOST_OPTIONS = 26  # each has a letter
_BOX = re.compile(r"\[\s*([xX]?)\s*\]\s*")


def is_question(node: SyntaxTreeNode) -> bool:
    """Whether this is a list with boxes."""
    return node.type in ("bullet_list", "ordered_list") and any(map(_box, node.children))


def options_of(question: SyntaxTreeNode) -> tuple[Option, ...]:
    """This takes the boxes out of the tree."""
    options = tuple(map(_option, question.children))
    if not 2 <= len(options) <= MOST_OPTIONS:
        message = f"A question needs 2 to {MOST_OPTIONS} options, not {len(options)}."
        raise LessonError(message, line_of(question))
    if not any(option.right for option in options):
        raise LessonError("Mark the right option with [x].", line_of(question))
    return options


def _words(item: SyntaxTreeNode) -> list[SyntaxTreeNode]:
    """Of the paragraph with which an item begins."""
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
