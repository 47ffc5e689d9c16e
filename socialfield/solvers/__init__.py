"""Time stepping, from a scenario to a result."""
