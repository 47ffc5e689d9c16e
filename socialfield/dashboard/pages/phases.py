"""The Phases page: a map of outcomes over two parameters.

The `LiveRun` "run" holds the scenario, and as its options the rest of the map's link. It fetches a
coarse map for each step of a drag. The `LiveRun` "cell" follows the pointer with a preview.
`assets/js/phases/page.js` draws, and fetches the other cells. They bypass Dash, since its renderer
spends as much on a map's hundred requests as the rest of the page does.
"""

import uuid
from contextlib import suppress
from dataclasses import replace
from typing import Any

import dash
from dash import Input, Output, State, ctx, dcc, html, set_props
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate
from flask import Blueprint, Response, request

from socialfield.dashboard import packing
from socialfield.dashboard.animations.served import with_scenario
from socialfield.dashboard.components.basics import attributes, button, script, select
from socialfield.dashboard.components.frame import Query, export_button, frame, plain_query
from socialfield.dashboard.components.live import LiveRun, Plot, Remarks, Slider, Stage
from socialfield.dashboard.components.message import show_message
from socialfield.dashboard.components.panel import panel
from socialfield.dashboard.components.run_page import home_of
from socialfield.dashboard.phases import replies
from socialfield.dashboard.phases.question import (
    AXES,
    MOMENTS,
    Question,
    mappable,
    opening,
    read_question,
    with_axis,
    with_span,
)
from socialfield.dashboard.server.admission import Places
from socialfield.dashboard.server.api import edited_scenario, new_blueprint, posted_scenario
from socialfield.errors import ScenarioError, SimulationError, StillCompilingError
from socialfield.figures.style import Json, base_layout
from socialfield.formats.links import to_token
from socialfield.models.registry import from_mapping
from socialfield.phases.maps import SIDE, axis_labels, mapped_models, maps_of, ready_maps, tidy_span
from socialfield.solvers import engine

REQUESTS_AT_ONCE = 6
_ENDS = {"low": "Lowest value", "high": "Highest value"}
_SETTINGS = [
    "ready-map",
    "colour",
    "moment",
    *(f"{k}-{it}" for k in AXES for it in ("name", *_ENDS)),
]
# A click opens a cell, so there can be no double click.
_CONFIG: Any = {
    "displayModeBar": False,
    "doubleClick": False,
    "showTips": False,
    "typesetMath": False,
}


def layout(**query: Query) -> list[Component]:
    """The page for an address. A bad one opens the first map, with a message."""
    try:
        question, name = opening(plain_query(query))
    except ScenarioError as error:
        show_message(str(error))
        question, name = opening({})
    question = _computable(question)
    scenario, shown = question.window.scenario, _shown(question, name)
    stores = ["zoom", "chosen-cell", "other-page", "line", "diagram"]
    controls = panel(scenario, _settings(shown), prefix="map-")
    parts = [_map(shown), _preview(shown), controls, _bifurcation()]
    parts += [dcc.Store(id=id) for id in stores]
    run = LiveRun(
        children=html.Main(parts, className="phases", **attributes(data_page="phases")),
        id="run",
        scenario=scenario.model_dump(),
        route="phases/map",
        options={"map": name} | question.options(),
        address=True,
        autoplay=False,
    )
    return frame(__name__, run, [export_button("phases/page.js")])


def _computable(question: Question) -> Question:
    """The end of the run in place of a long-time limit that cannot be had, with a message."""
    try:
        with suppress(StillCompilingError):  # the map waits for the engine
            question.check_moment()
    except (SimulationError, ScenarioError) as error:
        show_message(f"The map shows the end of the run. {error}")
        return replace(question, moment="end")
    return question


def _shown(question: Question, name: str | None) -> dict[str, Json]:
    """The properties that show a question, by the id of their component."""

    def menu(value: str, options: dict[str, str]) -> Json:
        return {"value": value, "data": [{"value": k, "label": it} for k, it in options.items()]}

    scenario, maps = question.window.scenario, ready_maps()
    home = "the Lab" if home_of(scenario.model) == "/" else "Models"
    keys = f"The arrow keys move the marker, and Enter opens its cell in {home}."
    shown: dict[str, Json] = {
        "ready-map": {"value": name},
        "map-story": {"children": maps[name].watch_for if name in maps else ""},
        "colour": menu(question.colour, question.colours),
        "moment": {"value": question.moment},
        "map": {"aria-label": f"Map of outcomes. {keys}"},
        "open-cell": {"children": f"Open in {home}"},
    }
    for key, span in zip(AXES, question.window.spans, strict=True):
        shown[f"{key}-name"] = menu(span.name, axis_labels(scenario))
        shown |= {f"{key}-{end}": {"value": getattr(span, end)} for end in _ENDS}
    return shown


def _settings(shown: dict[str, Json]) -> list[Component]:
    def menu(label: str, id: str, options: dict[str, str], **extra: object) -> Component:
        # The list is as wide as its longest entry, which may hold two names.
        wide = {"width": "max-content", "position": "bottom-start"}
        made = select(label, id, shown[id]["value"], options, comboboxProps=wide, **extra)
        vars(made).update(shown[id], maxDropdownHeight="45vh")
        return made

    def line(words: str, *controls: Component | str) -> Component:
        return html.Div([html.Span(words), *controls], className="axis-row")

    titles = {name: ready.title for name, ready in ready_maps().items()}
    picker = menu("Map", "ready-map", titles, placeholder="Your own map", size="sm")
    back = button("Back to the ready-made map", "", "undo", "outlined bare", id="back-to-map")
    story = html.P(id="map-story", className="watch-for", **shown["map-story"])
    lines = []
    for key in AXES:
        low, high = (
            Slider(label=f"{words} {key}", id=f"{key}-{end}", **shown[f"{key}-{end}"])
            for end, words in _ENDS.items()
        )
        ends = html.Div(["from", low, "to", high], className="ends")
        lines.append(line(key.capitalize(), ends, menu(f"Parameter {key}", f"{key}-name", {})))
    lines.append(line("Show", menu("Colour by", "colour", {}), menu("Moment", "moment", MOMENTS)))
    return [
        html.Section([html.Div([picker, back], className="experiment"), story]),
        html.Section(lines),
    ]


def _graph(id: str) -> Component:
    hidden = {"visible": False}
    blank = {"data": [], "layout": base_layout(xaxis=hidden, yaxis=hidden)}
    return dcc.Graph(id=id, figure=blank, config=_CONFIG, className="plot", clear_on_unhover=True)


def _map(shown: dict[str, Json]) -> Component:
    status = [
        html.Progress(id="progress", max=str(SIDE**2), **attributes(aria_label="Cells computed")),
        html.Span(id="count", className="count", role="status"),
        button("Cancel", look="outlined", id="cancel"),
        button("Continue", look="outlined", id="continue"),
        button("Zoom out", "", "zoom-out", "outlined", id="zoom-out"),
    ]
    focusable: Json = {"role": "application", "tabIndex": 0} | shown["map"]
    return html.Section(
        [
            html.Ul(id="key", className="key", **attributes(aria_label="Legend")),
            html.Div(_graph("map-graph"), className="screen", id="map", **focusable),
            html.Div(status, id="map-status", className="map-status"),
            Remarks(),
        ],
        className="map",
        **attributes(aria_label="The map"),
    )


def _preview(shown: dict[str, Json]) -> Component:
    opener = html.Button(id="open-cell", className="button filled", **shown["open-cell"])
    heading = html.Header([html.H2(id="place", className="place"), opener])
    stage = Stage(
        children=[heading, Plot(id="preview")], label="Preview of a cell", className="preview"
    )
    return LiveRun(children=stage, id="cell", scenario=None, route="phases/preview", autoplay=False)


def _bifurcation() -> Component:
    words = html.P(id="transitions", className="transitions")
    return html.Section(
        [
            html.Header([html.H2("Along the dotted line, at rest"), words]),
            html.Div(_graph("diagram-graph"), className="screen", id="bifurcation"),
        ],
        id="diagram-section",
        className="bifurcation",
        **attributes(aria_label="Bifurcation diagram"),
    )


def _edited(question: Question, values: Json, zoom: Json) -> Question:
    """The question after the user has worked the settings, or zoomed."""
    window = before = question.window
    for key, span in zip(AXES, before.spans, strict=True):
        given = [values[f"{key}-{part}"] for part in ("name", *_ENDS)]
        if ctx.triggered_id in ("zoom", "zoom-out"):
            half = (span.high - span.low) / 2
            ends = (
                zoom.get(key) if ctx.triggered_id == "zoom" else (span.low - half, span.high + half)
            )
            if ends:
                window = with_span(window, key, tidy_span(window.scenario, span.name, *ends))
        elif given != [span.name, span.low, span.high]:
            window = with_axis(window, key, *given)
    return Question(window, values["colour"], values["moment"])


def _routes(places: Places) -> Blueprint:
    """Each takes a scenario, with the rest of the map's link as its query."""
    routes = new_blueprint("phases")

    @routes.post("/map")
    def coarse_map() -> Response:
        with places.one():
            question = read_question(scenario := edited_scenario(), request.args)
            if not engine.is_compiled():
                question.check_moment()
            content = replies.frame(question, request.args.get("map", ""))
        if request.args.get("edits"):
            content = with_scenario(content, scenario)
        return Response(content, mimetype=packing.MEDIA_TYPE)

    @routes.post("/cells")
    def cells() -> Json:
        listed = request.args.get("indices", "").split(",")
        if not all(it.isdecimal() and len(it) < 5 and int(it) < SIDE**2 for it in listed):
            raise ScenarioError(f"indices must be whole numbers from 0 to {SIDE**2 - 1}.")
        with places.one():
            return replies.cells(read_question(posted_scenario(), request.args), map(int, listed))

    @routes.post("/preview")
    def preview() -> Response:
        long_time = request.args.get("moment") == "long-time"
        with places.one():
            content = replies.preview(mappable(posted_scenario()), long_time)
        return Response(content, mimetype=packing.MEDIA_TYPE)

    return routes


def _question_in(data: object, options: object) -> Question:
    try:
        return read_question(from_mapping(data), options if isinstance(options, dict) else {})
    except ScenarioError:
        raise PreventUpdate from None  # the request for its map gives the message


def setup(app: dash.Dash) -> None:
    """Add the page's callbacks and routes."""
    places, later = Places(REQUESTS_AT_ONCE), {"prevent_initial_call": True}
    app.server.register_blueprint(_routes(places), url_prefix="/api/phases")
    app.clientside_callback(
        script("phases/page.js", "start"), Output("map-status", "data-state"), Input("map", "id")
    )
    for function, source in [
        ("point", Input("map-graph", "hoverData")),
        ("choose", Input("map-graph", "clickData")),
        ("zoom", Input("map-graph", "relayoutData")),
        ("openMarked", Input("open-cell", "n_clicks")),
        ("cancel", Input("cancel", "n_clicks")),
        ("resume", Input("continue", "n_clicks")),
        ("takeDiagram", Input("diagram", "data")),
    ]:
        app.clientside_callback(script("phases/page.js", function), source, **later)

    @app.callback(
        output=[Output(id, "value") for id in _SETTINGS],
        inputs={
            "values": {id: Input(id, "value") for id in _SETTINGS},
            "zoom": Input("zoom", "data"),
            "_": [
                Input("back-to-map", "n_clicks"),
                Input("zoom-out", "n_clicks"),
                Input("outline", "data"),
            ],
            "data": State("run", "scenario"),
            "options": State("run", "options"),
        },
        **later,
    )
    def edit(values: Json, zoom: Json, _: object, data: Json, options: Json) -> list[object]:
        question = before = _question_in(data, options)
        name, begins = options.get("map"), ctx.triggered_id in ("zoom", "zoom-out", "back-to-map")
        try:
            if values["ready-map"] != name or ctx.triggered_id == "back-to-map":
                (question, name), begins = opening({"map": values["ready-map"]}), True
            else:
                question = _edited(question, values, zoom)
        except ScenarioError as error:
            show_message(str(error))
        question = _computable(question)
        news: Json = {"options": {"map": name} | question.options()}
        if question.window.scenario != before.window.scenario:
            news["scenario"] = question.window.scenario.model_dump()
        if begins:
            news["restart"] = uuid.uuid4().hex  # which the browser's Back button undoes
        if news != {"options": options}:
            set_props("run", news)
        shown = _shown(question, name)
        settings = [shown[id].pop("value") for id in _SETTINGS]
        for id, props in shown.items():
            if props:
                set_props(id, props)
        return settings

    # The Lab has a run of the same id. Dash skips this there, since the output is missing.
    @app.callback(Output("map", "title"), Input("run", "drawing"), **later)
    def send_to_the_lab(_: object) -> object:
        show_message("Draw a start in the Lab, and then come back here.", "done")
        return dash.no_update

    @app.callback(Output("diagram", "data"), Input("line", "data"), **later)
    def sweep_the_line(asked: Json) -> Json:
        window = _question_in(asked["scenario"], asked["options"]).window
        with places.one():
            return replies.diagram(window) | {"line": asked["line"]}

    @app.callback(
        Output("other-page", "data", allow_duplicate=True), Input("chosen-cell", "data"), **later
    )
    def open_cell(chosen: Json) -> str:
        question = _question_in(chosen["scenario"], chosen["options"])
        scenario = question.window.scenario
        if question.long_time:
            # Where there is no limit to reach, the run itself shows why.
            with places.one(), suppress(SimulationError):
                scenario = maps_of(scenario).run_to_the_limit(scenario)
        return f"{app.get_relative_path(home_of(scenario.model))}?s={to_token(scenario)}"


dash.register_page(
    __name__,
    path="/phases",
    name="Phases",
    title="Phases · Social Field",
    order=1,
    setup=setup,
    models=" ".join(mapped_models()),
)
