"""The lessons that a server offers: a teacher's, and those of the package."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from socialfield.classroom.lessons.folder import LESSON_SUFFIXES
from socialfield.classroom.lessons.lesson import Lesson
from socialfield.classroom.lessons.reading import read_lesson
from socialfield.errors import LessonError

PACKAGED = Path(__file__).parent / "texts"


class Fault(NamedTuple):
    """Why a file gives no lesson."""

    file: str
    line: int
    message: str

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: {self.message}"


def lesson_files(folder: Path | None) -> dict[str, Path]:
    """By name, in order. A lesson in the teacher's `folder` replaces ours of the same name."""
    own = _files_in(folder) if folder else {}
    return own | {name: file for name, file in _files_in(PACKAGED).items() if name not in own}


def opened(file: Path) -> Lesson | Fault:
    """The lesson or its fault, so that one file cannot take the others down.

    A teacher's file is read anew each time, so that an edit shows at the next reload.
    """
    try:
        return _read_once(file) if file.parent == PACKAGED else read_lesson(file)
    except LessonError as error:
        return Fault(_readable(file.name), error.line, str(error))


_read_once = cache(read_lesson)


def _files_in(folder: Path) -> dict[str, Path]:
    """`2-fashion.md` is named `fashion`, so that links outlive a change of order."""
    files: dict[str, Path] = {}
    for file in sorted(filter(_is_lesson, folder.glob("*")), key=_natural_order):
        stem = _readable(file.stem)
        names = (re.sub(r"^\d+[-_. ]+(?=.)", "", stem), stem)
        files[next((name for name in names if name not in files), stem + file.suffix)] = file
    return files


def _readable(name: str) -> str:
    """An archive from another system may unpack to names that are no valid text."""
    return name.encode(errors="replace").decode()


def _is_lesson(file: Path) -> bool:
    is_aside = file.name.startswith((".", "_", "~")) or file.stem.casefold() == "readme"
    return file.suffix.lower() in LESSON_SUFFIXES and not is_aside


def _natural_order(file: Path) -> list[str | int]:
    parts = re.split(r"(\d+)", file.name.casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)]
