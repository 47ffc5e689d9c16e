"""The pictures and the links of a lesson. All must lead somewhere."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from socialfield.dashboard.lessons.folder import LESSON_SUFFIXES, file_in
from socialfield.dashboard.lessons.lesson import Prose
from socialfield.dashboard.lessons.nodes import line_of, within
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


def pictures_of(prose: Prose, folder: Path) -> Iterator[tuple[str, Path]]:
    """Each by its address in the text, with its file."""
    for node in (each for each in within(prose) if each.type == "image"):
        address, line = str(node.attrs["src"]), line_of(node)
        if _ELSEWHERE.match(address):
            raise LessonError("Put the picture in the lesson's folder, and give its name.", line)
        file = file_in(folder, unquote(address), line)
        if file.suffix.lower() not in PICTURE_TYPES:
            kinds = ", ".join(PICTURE_TYPES)
            raise LessonError(f"A picture must be one of {kinds}, not {unquote(address)!r}.", line)
        yield address, file


def check_links(prose: Prose, folder: Path) -> None:
    """The folder's other files are not served, so a link to one would be dead."""
    for node in (each for each in within(prose) if each.type == "link"):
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
