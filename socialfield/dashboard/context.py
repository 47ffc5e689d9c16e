"""What the routes and callbacks of one app share."""

from typing import NamedTuple

from flask import Flask, current_app

from socialfield.dashboard.server.addresses import Reach
from socialfield.dashboard.server.admission import AdmissionQueue
from socialfield.dashboard.server.cache import ReplyCache


class Services(NamedTuple):
    """`create_app` makes them. `lessons` is the folder of a teacher's own."""

    cache: ReplyCache
    queue: AdmissionQueue
    reach: Reach
    lessons: str | None


def services(server: Flask | None = None) -> Services:
    """Those of a server, by default of the one that is answering a request."""
    found: Services = (server or current_app).extensions["socialfield"]
    return found
