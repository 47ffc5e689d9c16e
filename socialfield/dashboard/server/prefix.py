"""Old name of `server.addresses`."""

from socialfield.dashboard.server.addresses import PREFIX_SETTING, checked_prefix, under_prefix

__all__ = ["PREFIX_SETTING", "checked_prefix", "under_prefix"]
