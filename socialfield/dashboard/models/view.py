"""What the Models page needs to know about one kind of scenario."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from dash.development.base_component import Component

from socialfield.dashboard.widgets.controls import button, number_field, row
from socialfield.dashboard.widgets.sections import setting_row
from socialfield.figures.style import COLOURS
from socialfield.models.choices.scenario import SHARE
from socialfield.models.display import Display, showing
from socialfield.models.result import Result
from socialfield.models.simulate import simulate
from socialfield.models.summary import Notice
from socialfield.scenario.base import Kind, Scenario
from socialfield.scenario.quantities import DURATION, FRAMES, MAX_GROUPS

MOST_EDITABLE = 12  # choices; more come from a file, and have no sliders


@dataclass(frozen=True)
class ModelView(Generic[Kind]):
    """An edit gets the scenario and an argument, straight from the browser, and gives a new one."""

    setting: str  # which setting of the general model this is, in a line
    main_controls: Callable[[Kind], list[Component]]
    more_controls: Callable[[Kind], list[Component]]
    edits: Mapping[str, Callable[[Kind, Any], Kind]] = field(default_factory=dict)
    most_frames: Callable[[Kind], int | None] = lambda _: None  # where frames are costly to send

    def run(self, scenario: Kind) -> Result:
        """Run a scenario for the page."""
        most = self.most_frames(scenario)
        is_costly = most is not None and scenario.frames > most
        return simulate(scenario.with_values(frames=most) if is_costly else scenario)

    def show(self, scenario: Kind, result: Result | None = None) -> Display:
        """`result` is its run, if that is done."""
        shown = showing(result or self.run(scenario))
        if len(shown.t) == scenario.frames:
            return shown
        fewer = Notice(f"The page plays {len(shown.t)} of the {scenario.frames} frames.")
        return shown._replace(notices=[fewer, *shown.notices])


def edit_button(
    label: str,
    edit: str,
    argument: object = None,
    picture: str = "",
    look: str = "outlined",
    **extra: object,
) -> Component:
    """A button that applies one of the view's edits."""
    return button(
        label, "edit", picture, look, data_edit=edit, data_argument=json.dumps(argument), **extra
    )


def upload_button(label: str, edit: str) -> Component:
    """A button whose edit gets a file of the user's, in Base64."""
    return button(label, "upload", "open", "outlined", data_edit=edit)


def add_group_button(scenario: Scenario) -> Component:
    """For a view with the edit "add-group"."""
    full = len(scenario.names) == MAX_GROUPS
    return edit_button("Add a group", "add-group", picture="plus", disabled=full)


def remove_group_button(scenario: Scenario, group: int) -> Component:
    """For a view with the edit "remove-group"."""
    label, lone = f"Remove {scenario.names[group]}", len(scenario.names) == 1
    return edit_button(label, "remove-group", group, "close", "bare small", disabled=lone)


def start_rows(scenario: Scenario, group: int, labels: Sequence[str]) -> list[Component]:
    """A group's share of each choice at time 0."""
    rows = []
    for x, label in enumerate(labels):
        name, path = f"Start of {scenario.names[group]} at {label}", ("groups", group, "start", x)
        share = number_field(name, path, SHARE, COLOURS[group])
        rows.append(row(f"Start: {label}", SHARE.help, share))
    return rows


def time_rows() -> list[Component]:
    """The duration and the frames."""
    return [setting_row("duration", DURATION), setting_row("frames", FRAMES)]
