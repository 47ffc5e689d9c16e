"""Runs in which the flows of the past still act."""
