"""Old name of `server.addresses`."""

from socialfield.dashboard.server.addresses import (
    PUBLIC_SETTING,
    Reach,
    checked_public_url,
    http_address,
    in_container,
    is_loopback,
)

__all__ = [
    "PUBLIC_SETTING",
    "Reach",
    "checked_public_url",
    "http_address",
    "in_container",
    "is_loopback",
]
