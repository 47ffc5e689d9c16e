"""Old name of `server.api`."""

from socialfield.dashboard.server.api import (
    JSON,
    JSON_LINES,
    MAX_SERVED_VALUES,
    MAX_SERVED_WORK,
    new_blueprint,
    pinned_scenario,
    posted_bytes,
    posted_object,
    posted_scenario,
    servable,
    served_work,
    streamed_reply,
)

__all__ = [
    "JSON",
    "JSON_LINES",
    "MAX_SERVED_VALUES",
    "MAX_SERVED_WORK",
    "new_blueprint",
    "pinned_scenario",
    "posted_bytes",
    "posted_object",
    "posted_scenario",
    "servable",
    "served_work",
    "streamed_reply",
]
