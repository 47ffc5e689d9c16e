"""Addresses within the dashboard, under its prefix."""

from urllib.parse import urlencode

from flask import current_app


def address(path: str, **query: object) -> str:
    """Of a path such as "data". Empty values are left out of the query."""
    search = urlencode({key: value for key, value in query.items() if value})
    return f"{current_app.config['PREFIX']}{path}{'?' * bool(search)}{search}"
