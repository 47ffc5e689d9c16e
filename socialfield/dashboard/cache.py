"""Old name of `server.cache`."""

from socialfield.dashboard.server.cache import BudgetBackend, ReplyCache

__all__ = ["BudgetBackend", "ReplyCache"]
