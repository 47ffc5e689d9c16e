"""Aliases of old names; to be removed."""
