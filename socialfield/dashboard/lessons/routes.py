"""Give a server its lessons, and serve their pictures."""

import logging
import os

from flask import Blueprint, Flask, Response, request, send_file
from werkzeug.exceptions import NotFound

from socialfield.dashboard.lessons.folder import LESSONS_SETTING, checked_folder
from socialfield.dashboard.lessons.lesson import Lesson
from socialfield.dashboard.lessons.references import PICTURE_TYPES
from socialfield.dashboard.lessons.shelf import PACKAGED, Shelf, opened
from socialfield.dashboard.service import new_blueprint

_LOG = logging.getLogger(__name__)


def lessons_routes(server: Flask, folder: str | None) -> Blueprint:
    """/picture. `folder` has a teacher's lessons, whose faults are logged now."""
    own = checked_folder(os.environ.get(LESSONS_SETTING, "") if folder is None else folder)
    shelf = server.extensions["lessons"] = Shelf(own)
    for fault in shelf.faults():
        _LOG.warning("%s", fault)
    if own and all(file.parent == PACKAGED for file in shelf.files().values()):
        _LOG.warning("There is no lesson in '%s' yet. A lesson's name ends in .md.", own)
    routes = new_blueprint("lessons")

    @routes.get("/picture")
    def picture() -> Response:
        """Only what a lesson shows: the folder may hold answers and marks as well."""
        file = shelf.files().get(request.args.get("lesson", ""))
        lesson = opened(file) if file else None
        pictures = lesson.pictures if isinstance(lesson, Lesson) else {}
        if not (found := pictures.get(request.args.get("name", ""))):
            raise NotFound("No lesson has this picture.")
        return send_file(found, PICTURE_TYPES[found.suffix.lower()])

    return routes
