"""What the Lab and the Models page share: presets, files, the pin and undo, around one run."""

import base64
import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import Dash, Input, Output, Patch, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from socialfield.dashboard.components.basics import attributes, button, clientside, script, select
from socialfield.dashboard.components.frame import export_button, frame
from socialfield.dashboard.components.live import LiveRun, Readout, Remarks, Stage
from socialfield.dashboard.components.message import show_message
from socialfield.dashboard.components.panel import panel, uploaded
from socialfield.dashboard.context import services
from socialfield.dashboard.server.api import servable
from socialfield.errors import ScenarioError
from socialfield.figures.style import Json
from socialfield.formats.links import from_short, from_token, to_token
from socialfield.formats.presets import ALL_PRESETS, preset
from socialfield.formats.scenario_text import parse
from socialfield.models.line.figures.look import Look
from socialfield.models.registry import from_mapping
from socialfield.scenario.base import Scenario
from socialfield.scenario.quantities import MAX_FILE_BYTES

_APART = "The share of a group that would have to move, for the group in which it is largest"


def home_of(model: str) -> str:
    """The path of the page that plays a kind of scenario."""
    return "/" if model == "line" else "/models"


@dataclass(frozen=True)
class Opening:
    """How a page starts. `options` has `overlay`, a `Look`, the link `pin` and its `pinned`."""

    scenario: Scenario
    preset: str | None
    options: Json = field(default_factory=dict)
    message: str = ""


def opening(query: dict[str, str], first_preset: str) -> Opening:
    """Read `?s=<link>&preset=<name>`. A bad address opens the page's first preset."""
    home = home_of(preset(first_preset).model)
    name = query.get("preset", None if "s" in query else first_preset)
    try:
        scenario, name = _read(query.get("s"), name, home)
    except ScenarioError as error:
        return Opening(preset(first_preset), first_preset, message=str(error))
    overlay = {"overlay": "1"} if query.get("overlay") == "1" else {}
    start = Opening(scenario, name, overlay | Look.from_query(query).as_query())
    if not (query.get("pin") or query.get("pinned")):
        return start
    try:
        pinned, name = _read(query.get("pin"), query.get("pinned"), home)
    except ScenarioError as error:
        return replace(start, message=f"The pinned run is left out. {error}")
    return replace(start, options=start.options | {"pin": to_token(pinned), "pinned": name})


def _read(token: str | None, name: str | None, home: str) -> tuple[Scenario, str | None]:
    """A scenario and its preset. Without a token, the name may be a short link."""
    if token:
        scenario = from_token(token)
    else:
        name, scenario = from_short(name or "")
    if home_of(servable(scenario).model) != home:
        raise ScenarioError(f"The model '{scenario.model}' plays on another page.")
    if name not in (known := _presets(home)):
        name = next((each for each in known if preset(each) == scenario), None)
    return scenario, name


def _presets(home: str) -> list[str]:
    return [name for name in ALL_PRESETS if home_of(preset(name).model) == home]


def run_page(
    module: str, start: Opening, staged: Sequence[Component], below: Component, look: str
) -> list[Component]:
    """The layout of the page `module`, with what is on its stage and what stands `below` it."""
    if start.message:
        show_message(start.message)
    timed = dmc.Switch(id="timed", label="Apply from now on", checked=False, size="xs")
    controls = panel(start.scenario, [_experiment(start)], [html.Section(timed, className="timed")])
    stores = [dcc.Store(id="opened-file"), dcc.Store(id="other-page")]
    stage = Stage(children=[*staged, Remarks()])
    parts = [stage, _pin_line("pin" in start.options), controls, below, *stores]
    run = LiveRun(
        children=html.Main(parts, className=f"run-page {look}", **attributes(data_page=look)),
        id="run",
        scenario=start.scenario.model_dump(),
        preset=start.preset,
        options=start.options,
        address=True,
    )
    actions = [button("Open", "open", "open"), export_button("export/run.js")]
    return frame(module, run, actions)


def pin_button() -> Component:
    """For the page's `Transport`."""
    return button("Pin", "pin", "pin", id="pin")


def pin_heading() -> Component:
    """With a sample of the pinned run's line, as an element so that pictures can hold it."""
    return html.Strong([html.I(), "Pinned run. "])


def _pin_line(is_pinned: bool) -> Component:
    words = [Readout(entry=f"pin.{name}", className=name) for name in ("outcome", "differences")]
    beside = [
        Readout(entry="pin.apart", template="{} apart now", className="apart", title=_APART),
        button("Go back to it", "", "undo", "outlined", id="back-to-pin"),
        button("Unpin", "unpin", "close", "outlined", id="unpin"),
    ]
    return html.Section(
        [html.P([pin_heading(), *words]), html.Div(beside)],
        id="pinned",
        className="pinned",
        hidden=not is_pinned,
        **attributes(aria_label="Pinned run"),
    )


def _experiment(start: Opening) -> Component:
    titles = {name: ALL_PRESETS[name].title for name in _presets(home_of(start.scenario.model))}
    own = "Your own scenario"
    choosing = [
        select("Experiment", "preset", start.preset, titles, placeholder=own, size="sm"),
        button("Undo", "undo", "undo", "outlined bare", id="undo", disabled=True),
        button("Back to the preset", "", "restart", "outlined bare", id="reset", disabled=True),
    ]
    switch = html.Button("Switch to it", id="to-paper-form")
    paper_form = html.P(
        ["The paper drew the Fokker-Planck form. ", switch],
        id="paper-form",
        className="paper-form",
        hidden=True,
    )
    return html.Section(
        [
            html.Div(choosing, className="experiment"),
            html.P(id="watch-for", className="watch-for"),
            html.P(id="provenance", className="provenance"),
            paper_form,
            dcc.Store(id="presets", data={name: _about(name) for name in titles}),
        ]
    )


def _about(name: str) -> Json:
    """An entry of `Presets` in assets/js/callbacks.js."""
    about = ALL_PRESETS[name]
    figure = f" for figure {about.figure} of Helbing's paper" if about.figure else ""
    origin = f"our parameters{figure}."
    words = {"watchFor": about.watch_for, "origin": origin}
    return {"scenario": preset(name).model_dump(), "inPaper": bool(about.figure), **words}


def setup(app: Dash) -> None:
    """The callbacks of both pages."""
    later: Json = {"prevent_initial_call": True}

    def run_outputs(*names: str) -> list[Output]:
        return [Output("run", name, allow_duplicate=True) for name in names]

    for source, target in [
        (Input("timed", "checked"), Output("run", "timed")),
        (Input("undo", "n_clicks"), Output("run", "n_undo")),
        (Input("run", "preset"), Output("preset", "value")),
    ]:
        app.clientside_callback("(value) => value ?? null", target, source, **later)
    app.clientside_callback("(can) => !can", Output("undo", "disabled"), Input("run", "can_undo"))
    app.clientside_callback(script("modes.js", "goTo"), Input("other-page", "data"), **later)
    app.clientside_callback(
        clientside("openPreset"),
        Input("preset", "value"),
        Input("reset", "n_clicks"),
        State("presets", "data"),
        **later,
    )
    app.clientside_callback(clientside("toPaperForm"), Input("to-paper-form", "n_clicks"), **later)
    app.clientside_callback(
        clientside("followPreset"),
        Output("watch-for", "children"),
        Output("provenance", "children"),
        Output("reset", "disabled"),
        Output("paper-form", "hidden"),
        Input("run", "scenario"),
        Input("run", "preset"),
        State("presets", "data"),
    )

    @app.callback(
        [*run_outputs("scenario", "preset", "restart"), Output("other-page", "data")],
        Input("opened-file", "data"),
        State("run", "scenario"),
        **later,
    )
    def open_file(file: Json, present: Json) -> Sequence[object]:
        try:
            content = uploaded(file, "A scenario", MAX_FILE_BYTES)
            with services().queue.one():
                scenario = servable(parse(base64.b64decode(content)))
        except ScenarioError as error:
            show_message(f"{file['name']}: {error}")
            return [no_update] * 4
        if (home := home_of(scenario.model)) == home_of(present["model"]):
            return scenario.model_dump(), None, uuid.uuid4().hex, no_update
        page = dash.get_app().get_relative_path(home)
        return no_update, no_update, no_update, f"{page}?s={to_token(scenario)}"

    @app.callback(
        [*run_outputs("options"), Output("pinned", "hidden")],
        Input("pin", "n_clicks"),
        Input("unpin", "n_clicks"),
        State("run", "scenario"),
        State("run", "preset"),
        **later,
    )
    def pin(_pin: int, _unpin: int, data: Json, name: str | None) -> tuple[Any, bool]:
        options, is_pinned = Patch(), ctx.triggered_id == "pin"
        try:
            options["pin"] = to_token(from_mapping(data)) if is_pinned else None
        except ScenarioError:
            raise PreventUpdate from None  # the request for its run gives the message
        options["pinned"] = name if is_pinned else None
        return options, not is_pinned

    @app.callback(
        run_outputs("scenario", "preset"),
        Input("back-to-pin", "n_clicks"),
        State("run", "options"),
        **later,
    )
    def back_to_pin(_: int, options: Json) -> tuple[Json, str | None]:
        """The animation goes on at the same time, and the pin stays for the next comparison."""
        if not options.get("pin"):
            raise PreventUpdate
        return from_token(options["pin"]).model_dump(), options.get("pinned")
