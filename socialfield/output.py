"""An output file: checked before the work, and written whole or not at all."""

import os
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from socialfield.errors import SocialFieldError


class OutputError(SocialFieldError):
    """The output file cannot be written."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"Cannot write '{path}': {cause}.")


def check_output(path: Path, suffixes: Collection[str], source: Path | None) -> None:
    """Refuse a path that could not be written, or that would replace the input `source`."""
    if path.suffix.lower() not in suffixes:
        raise OutputError(path, f"the name must end in {' or '.join(suffixes)}")
    with explained(path):
        if path.is_symlink():
            path.stat()  # raises for a link that is broken or circular
        if not path.parent.is_dir():
            raise OutputError(path, f"there is no folder '{path.parent}'")
        if path.exists():
            _check_replaceable(path, source)
        # Only a trial tells: permission bits know nothing of read-only disks and shares.
        # Not `tempfile`, which on Windows tries two billion names in a forbidden folder.
        trial = _draft_beside(path.resolve())
        trial.open("xb").close()
        trial.unlink()


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".socialfield-{uuid.uuid4().hex}.part")


def _check_replaceable(path: Path, source: Path | None) -> None:
    if not path.is_file():
        raise OutputError(path, "it is a folder" if path.is_dir() else "it is not a regular file")
    if source and source.exists() and path.samefile(source):
        raise OutputError(path, "it is the input file")
    if not os.access(path, os.W_OK):
        raise OutputError(path, "the file is read-only")


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Yield a new file that takes the place of `path` only if the block succeeds."""
    path = path.resolve()
    draft = _draft_beside(path)
    try:
        with draft.open("xb") as file:
            yield file
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """As `replacing`, but a failure is an `OutputError`."""
    with explained(path), replacing(path) as file:
        yield file


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn a failure of the file system into a message that names `path`."""
    try:
        yield
    except OSError as error:
        raise OutputError(path, error.strerror or str(error)) from None
