"""What the Models page needs to know about one kind of scenario."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic

from dash.development.base_component import Component

from socialfield.analysis.notices import Notice
from socialfield.dashboard.widgets.controls import button
from socialfield.dashboard.widgets.sections import setting_row
from socialfield.figures.showing import Showing, showing
from socialfield.scenario.base import Kind
from socialfield.scenario.quantities import DURATION, FRAMES
from socialfield.solvers.result import Result
from socialfield.solvers.simulate import simulate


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

    def show(self, scenario: Kind, result: Result | None = None) -> Showing:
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


def time_rows() -> list[Component]:
    """The duration and the frames."""
    return [setting_row("duration", DURATION), setting_row("frames", FRAMES)]
