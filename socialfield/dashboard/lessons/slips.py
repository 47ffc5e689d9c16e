"""Find what Markdown would take silently, but not as the teacher meant it."""

import re
from collections.abc import Sequence

from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode

from socialfield.dashboard.lessons.nodes import line_of
from socialfield.errors import LessonError

_DEEPEST = 18  # the parser drops what lies below 20 levels
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f]")
_LEADING_MARKUP = re.compile(r"^(?:[^\S\n]|[#>*+\-]|\d+[.)])+", re.MULTILINE)
_SPECIAL_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_SETUP = r"""^\s*(\[scenario\]|(scenario|example)\s*=\s*["'{])"""
_AS_TEXT = {
    r"^#{1,6}[^\W\d]": "Put a space after the #.",
    r"^\W*\[[xX ]\](?![(\[])": "Begin an option at the margin, as in: - [x] Yes",
    _SETUP: "Put these keys between a line of ```simulation, or ```data, and a line of ```.",
}


def tidied(text: str) -> str:
    """Word processors put special spaces where Markdown needs plain ones."""
    if found := _CONTROL.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise LessonError(f"Remove the control character {found[0]!r}.", line)
    return _LEADING_MARKUP.sub(lambda markup: _SPECIAL_SPACE.sub(" ", markup[0]), text)


def check_depth(tokens: Sequence[Token]) -> None:
    """Before a tree is made of them, which takes a call for each level."""
    for token in tokens:
        if max(each.level for each in [token, *(token.children or ())]) > _DEEPEST:
            raise LessonError("This is nested too deeply to read.", (token.map or [0])[0] + 1)


def check_markup(block: SyntaxTreeNode) -> None:
    """For text that will show as it is."""
    for node in block.walk():
        for offset, line in enumerate(_source_of(node).split("\n")):
            for slip, remedy in _AS_TEXT.items():
                if (node.type != "fence" or slip is _SETUP) and re.search(slip, line):
                    raise LessonError(remedy, line_of(node) + offset + (node.type == "fence"))
        if node.type == "text" and re.search(r"!\[[^]]*\]\([^)]* ", node.content):
            raise LessonError("Put a name with spaces in <>: ![Map](<my map.png>)", line_of(node))


def _source_of(node: SyntaxTreeNode) -> str:
    """A block marked `text` may hold anything."""
    if node.type == "paragraph":
        return node.children[0].content
    is_code = node.type in ("fence", "code_block") and node.info.strip() != "text"
    return node.content if is_code else ""
