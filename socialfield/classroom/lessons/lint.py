"""Refuse what Markdown would take silently: mistyped markup, dead links and missing pictures."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import unquote

from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode

from socialfield.classroom.lessons.folder import LESSON_SUFFIXES, file_in
from socialfield.classroom.lessons.lesson import line_of
from socialfield.errors import LessonError

PICTURE_TYPES = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".webp": "image/webp",
    ".svg": "image/svg+xml",
}
_ELSEWHERE = re.compile(r"[a-zA-Z][\w+.-]*:|//")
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
    """Call it before building the tree, which recurses once for each level."""
    for token in tokens:
        if max(each.level for each in [token, *(token.children or ())]) > _DEEPEST:
            raise LessonError("This is nested too deeply to read.", (token.map or [0])[0] + 1)


def check_markup(block: SyntaxTreeNode) -> None:
    """Refuse mistyped markup, which would show as plain text."""
    for node in block.walk():
        for offset, line in enumerate(_source_of(node).split("\n")):
            for pattern, remedy in _AS_TEXT.items():
                if (node.type != "fence" or pattern is _SETUP) and re.search(pattern, line):
                    raise LessonError(remedy, line_of(node) + offset + (node.type == "fence"))
        if node.type == "text" and re.search(r"!\[[^]]*\]\([^)]* ", node.content):
            raise LessonError("Put a name with spaces in <>: ![Map](<my map.png>)", line_of(node))


def _source_of(node: SyntaxTreeNode) -> str:
    """A block marked `text` may hold anything."""
    if node.type == "paragraph":
        return node.children[0].content
    is_code = node.type in ("fence", "code_block") and node.info.strip() != "text"
    return node.content if is_code else ""


def pictures_of(tree: SyntaxTreeNode, folder: Path) -> Iterator[tuple[str, Path]]:
    """Each by its address in the text, with its file."""
    for node in (each for each in tree.walk() if each.type == "image"):
        address, line = str(node.attrs["src"]), line_of(node)
        if _ELSEWHERE.match(address):
            raise LessonError("Put the picture in the lesson's folder, and give its name.", line)
        file = file_in(folder, unquote(address), line)
        if file.suffix.lower() not in PICTURE_TYPES:
            kinds = ", ".join(PICTURE_TYPES)
            raise LessonError(f"A picture must be one of {kinds}, not {unquote(address)!r}.", line)
        yield address, file


def check_links(tree: SyntaxTreeNode, folder: Path) -> None:
    """The folder's other files are not served, so a link to one would be dead."""
    for node in (each for each in tree.walk() if each.type == "link"):
        address = unquote(str(node.attrs["href"]))
        if _ELSEWHERE.match(address) or address.startswith("/"):
            continue
        if Path(address).suffix.lower() not in LESSON_SUFFIXES or len(Path(address).parts) > 1:
            raise LessonError(
                f"The link {address!r} must name a lesson in this folder, a page such as /phases, "
                "or a whole address with https://.",
                line_of(node),
            )
        file_in(folder, address, line_of(node))
