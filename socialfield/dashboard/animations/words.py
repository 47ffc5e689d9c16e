"""The words that go with an animation."""

from collections.abc import Sequence

from socialfield.figures.style import Json
from socialfield.formats.links import to_token
from socialfield.models.controls import dotted
from socialfield.models.interface import Notice
from socialfield.scenario.base import Scenario
from socialfield.scenario.labels import parameter_label


def words(scenario: Scenario, summary: tuple[str, str], notices: Sequence[Notice]) -> Json:
    """All of an animation but its pictures."""

    def setting(name: str, value: float) -> str:
        return f"{parameter_label(scenario.parameter(name), scenario.names)} → {value:g}"

    return {
        "summary": summary,
        "notices": [notice._asdict() for notice in notices],
        "changes": [
            {
                "at": change.at,
                "set": change.set,
                "text": ", ".join(setting(*item) for item in change.set.items()),
                "values": {dotted(scenario.parameter(k).path): it for k, it in change.set.items()},
            }
            for change in sorted(scenario.changes, key=lambda change: change.at)
        ],
        "link": to_token(scenario),
    }
