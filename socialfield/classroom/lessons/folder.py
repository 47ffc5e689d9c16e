"""A teacher's folder, and the files in it. The command line imports this before the engine."""

from pathlib import Path

from socialfield.errors import LessonError

LESSONS_SETTING = "SOCIALFIELD_LESSONS"
LESSON_SUFFIXES = (".md", ".markdown")


def checked_folder(name: str) -> Path | None:
    """The folder of this name, if there is a name."""
    if not name:
        return None
    try:
        folder = Path(name).expanduser().resolve()
        next(folder.iterdir(), None)
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", error)
        raise LessonError(f"Cannot read the folder of lessons '{name}': {cause}.") from None
    return folder


def file_in(folder: Path, name: str, line: int) -> Path:
    """A file that a lesson names. Whatever a lesson names is published, so it must lie within."""
    try:
        file = (folder / name.replace("\\", "/")).resolve()
        inside, exists = file.is_relative_to(folder.resolve()), file.is_file()
    except (OSError, RuntimeError, ValueError):
        inside, exists = True, False
    if not inside:
        raise LessonError(f"The file {name!r} must be in the lesson's folder, or below it.", line)
    if not exists:
        raise LessonError(f"There is no file {name!r} in the lesson's folder.", line)
    return file
