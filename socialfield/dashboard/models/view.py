"""What the Models page needs to know about one kind of scenario."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple

from dash.development.base_component import Component

from socialfield.analysis.notices import Notice
from socialfield.arrays import Floats
from socialfield.dashboard.controls import button
from socialfield.dashboard.sections import setting_row
from socialfield.figures.animation import Animation
from socialfield.scenario.base import Kind
from socialfield.scenario.quantities import DURATION, FRAMES


class Showing(NamedTuple):
    """A run, ready to play. Its screens stand side by side, and scroll sideways on a phone."""

    t: Floats
    screens: Sequence[Animation]
    summary: tuple[str, str]
    notices: Sequence[Notice] = ()


@dataclass(frozen=True)
class ModelView(Generic[Kind]):
    """An edit gets the scenario and an argument, straight from the browser, and gives a new one."""

    setting: str  # which setting of the general model this is, in a line
    show: Callable[[Kind], Showing]
    main_controls: Callable[[Kind], list[Component]]
    more_controls: Callable[[Kind], list[Component]]
    edits: Mapping[str, Callable[[Kind, Any], Kind]] = field(default_factory=dict)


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


def time_rows() -> list[Component]:
    """The duration and the frames."""
    return [setting_row("duration", DURATION), setting_row("frames", FRAMES)]
