"""What each lesson claims. Importing this registers the checks."""

from . import compromise, individuals, migration, polarization, social_field, trendsetters

__all__ = ["compromise", "individuals", "migration", "polarization", "social_field", "trendsetters"]
