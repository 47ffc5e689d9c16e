"""The shortest query that opens what a page shows."""

from contextlib import suppress

from socialfield.dashboard.phases.question import from_query, ready_question
from socialfield.errors import ScenarioError
from socialfield.formats.links import from_token
from socialfield.formats.short_links import to_short

_MODES = ("present", "embed")
_TOKENS = {"s": "preset", "pin": "pinned"}  # each with the key that names its preset


def shortest(query: dict[str, str]) -> dict[str, str]:
    """Without the modes of this browser, and without what a preset or a ready-made map implies."""
    query = {key: value for key, value in query.items() if key not in _MODES}
    with suppress(ScenarioError):  # whoever opens a damaged link is told
        ready = ready_question(query.get("map", ""))
        if ready and "v" in query and from_query(query) == ready:
            return {"map": query["map"]}
        for token, name in _TOKENS.items():
            if token in query and name in query:
                short = to_short(from_token(query[token]), query[name])
                if short and len(short) < len(query[token]):
                    query[name] = short
                    del query[token]
    return query
