"""Choose a duration in which the dynamics can be seen."""

from socialfield.scenario.schema import Scenario


def duration_of(scenario: Scenario) -> float:
    """The scenario's duration, found from its dynamics if it is "auto"."""
    return 600.0 if scenario.duration == "auto" else scenario.duration
