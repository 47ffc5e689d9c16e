"""The Dash components on the path from a slider to moving curves.

Their React side is in `assets/js/player/components.js` and `assets/js/controls`. All work within
a `LiveRun`, at any depth.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any, dataclass_transform

from dash.development.base_component import Component

from socialfield.dashboard.components.basics import Id
from socialfield.figures.style import Json


@dataclass_transform(kw_only_default=True, field_specifiers=(field,))
class _Declared(Component):
    """A subclass declares its properties as a dataclass does its fields."""

    _namespace = "socialfield"

    def __init__(self) -> None:
        """For the type checker, which makes none for a subclass without properties."""

    def __init_subclass__(cls) -> None:
        dataclass(cls, kw_only=True, eq=False, repr=False)
        cls._type, cls._prop_names = cls.__name__, [it.name for it in fields(cls)]  # type: ignore[arg-type]
        cls._valid_wildcard_attributes = []

    def to_plotly_json(self) -> Json:
        props = {name: it for name in self._prop_names if (it := getattr(self, name)) is not None}
        return {"props": props, "type": self._type, "namespace": self._namespace}


class LiveRun(_Declared):
    """Holds a scenario, fetches its animation, and keeps the clock. It adds no element.

    The steps of a drag stay inside it, with one request in flight and the newest waiting.
    Callbacks get `scenario` when the drag ends, and may set any property at any time.
    """

    children: Any
    id: Id
    scenario: Json | None  # the body of the request; without one, nothing is asked for
    route: str = "run"  # under /api
    options: Json | None = None  # the query of the request
    preset: str | None = None  # where the scenario comes from, for addresses and file names
    restart: object = None  # a new value begins another experiment: from t = 0, and unzoomed
    timed: bool = False  # sliders make timed changes, and show the values in force
    loop: bool = True
    autoplay: bool = True
    concealed: bool = False  # show the first frame only, and no words
    address: bool = False  # mirror the run in the page's address
    n_undo: int = 0  # each new value takes back an edit
    drawing: Json | None = None  # {"group": index} draws a start, and [index, key] there a utility
    edit: Json | None = None  # {"name", "argument"} of an edit that a control asks of Python
    can_undo: bool = False  # read only
    result: Json | None = None  # read only: {"summary", "link", "duration", "failure"} once at rest


class Slider(_Declared):
    """A box for a number, after a slider if `span` is given as (low, high, step).

    With `paths` it edits those entries of its `LiveRun`'s scenario. Without, it has a `value`.
    """

    label: str
    id: Id | None = None
    paths: Sequence[str] = ()  # such as "groups.0.preferred"
    parameter: str = ""  # its symbol, if it can change in mid-run
    span: tuple[float, float, float] | None = None
    limits: tuple[float, float] | None = None  # what is typed must lie between them
    whole: bool = False
    disabled: bool = False
    explains: Sequence[str] = ()  # paths: beneath it stands why any of those has no effect
    followed_by: str = ""  # the path of the next slider, which gives a reason that both have
    colour: str = ""
    elastic: bool = False  # the span follows a value that is typed, or lies outside it
    optional: bool = False  # it takes the focus when a menu or a switch brings it in
    value: float | str | None = None  # text that is no number is passed on as it is


class Entry(_Declared):
    """A box for the formula or the list at `path`. Its edit gets `[argument, text]`.

    A text that is refused stays, with the reason beneath it and the caret at the fault.
    """

    label: str
    path: str
    edit: str
    argument: Any = None
    placeholder: str = ""


class Choice(_Declared):
    """Options side by side, of which the caption `edit` names the one that holds."""

    label: str
    edit: str
    options: Sequence[str]


class Caption(_Declared):
    """One of the model's captions, for the values that the sliders show."""

    entry: str
    title: str | None = None


class Stage(_Declared):
    """The run's sentence, and then the children. It shows loading and failure."""

    children: Any
    label: str = "The run"
    className: str = "stage"


class Plot(_Declared):
    """One animated figure: Plotly's axes, under a canvas for what moves."""

    id: Id
    drawable: bool = False


class OtherView(_Declared):
    """A figure of the run that is fetched apart: in a lull, and only while it is in sight."""

    id: Id
    view: str


class Plots(_Declared):
    """All the figures of the run, side by side. On a phone they scroll."""


class Transport(_Declared):
    """Play, step, scrub, speed and loop, and then the children."""

    children: Any = None


class Remarks(_Declared):
    """The run's timed changes and notices. Their buttons set the `LiveRun`'s `edit`."""


class Readout(_Declared):
    """An entry of the animation, such as "pin.outcome". A list gives its share for this frame."""

    entry: str
    template: str = "{}"
    className: str = ""
    title: str | None = None
