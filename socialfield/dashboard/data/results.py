"""The cards of a fit, as Dash components and callbacks. The Data page and lessons both use them.

All ids hold the name of a `view`, so a page may have several sets of cards. Each view has lanes,
each with one request under way at a time. A reply is a list of `[id, props]` updates, which
`assets/js/data/lane.js` applies only if its question is still the current one.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from pydantic import Field
from werkzeug.exceptions import ServiceUnavailable

from socialfield.dashboard.components.basics import attributes, button, script, select
from socialfield.dashboard.data.cards import TITLES
from socialfield.dashboard.data.jobs import Jobs, admit_large_body, keep_private
from socialfield.dashboard.data.question import Posted, Question, Upload
from socialfield.dashboard.data.what_if import PackedSociety, WhatIf
from socialfield.errors import DataError, SocialFieldError
from socialfield.figures.style import Json
from socialfield.fitting.examples import EXAMPLES

PAGE = "page"  # the view of the Data page
Updates = list[tuple[str | Json, Json]]
PageUpdates = Callable[[str, Any, Question], Updates]

_GRAPH: Any = {"displayModeBar": False, "doubleClick": "reset"}
_OFFER = "All three models are fitted five times over, each time with some cells hidden."


def part(name: str, view: Any = MATCH, **keys: Any) -> Json:
    """The id of a component of a view."""
    return {"part": name, "view": view, **keys}


def example_cards(
    view: str,
    example: str,
    names: Sequence[str],
    pick: str | None = None,
    shown: Sequence[str] | None = None,
) -> Component:
    """Cards of an example with its credit, which fill themselves once they are on a page.

    `view` is any name that is unique on that page, and `pick` the region that stands out. Only the
    cards in `shown` are filled, by default all. To fill others later, set the `data` of
    `part("question", view)` to an `example_question`.
    """
    question = example_question(example, names if shown is None else shown)
    credit = html.P(EXAMPLES[example].credit, className="provenance")
    content = [cards(view, names, question, pick), working(view, "results"), credit]
    return html.Div(content, className="example-cards" + " simulated" * EXAMPLES[example].simulated)


def example_question(example: str, names: Sequence[str]) -> Json:
    """What a view asks in order to show these cards of an example."""
    return {"example": example, "ordered": EXAMPLES[example].ordered, "cards": list(names)}


def cards(view: str, names: Iterable[str], question: Json, pick: str | None = None) -> Component:
    """Empty cards, and the stores that they share."""
    stores = {"question": question, "last": {}, "chosen": pick}
    stores |= dict.fromkeys(("picked", "regions", "files"))
    return html.Div(
        [
            *(_card(view, name) for name in names),
            *(dcc.Store(part(name, view), data=data) for name, data in stores.items()),
        ],
        className="cards",
        **attributes(data_view=view),
    )


def working(view: str, lane: str, words: str = "Fitting") -> Component:
    """A box that shows a lane's progress while its work lasts. Only the page can stop a fit."""
    stop = button("Stop", look="outlined", id=part("stop", view, lane=lane))
    content = [_progress(view, lane, "Progress"), html.Span(words), stop if view == PAGE else None]
    return _lane(view, lane, "working", *content)


def region_picker(view: str, place: str, label: str) -> Component:
    """Picks out a region in all cards of a view."""
    return picker(label, part("region", view, place=place), None, {})


def picker(
    label: str, id: str | Json, value: str | None, options: Mapping[str, str], **extra: Any
) -> Component:
    """A menu whose options come with the data. They may be hundreds, so it renders on opening."""
    return select(label, id, value, options, comboboxProps={"keepMounted": False}, **extra)


def scroller(label: str, content: Component) -> Component:
    """A frame that the keyboard can scroll too."""
    named = attributes(aria_label=label)
    return html.Div(content, className="scroller", tabIndex=0, role="group", **named)


def _card(view: str, name: str) -> Component:
    def own(key: str) -> Json:
        return part(key, view, card=name)

    title = TITLES[name]
    screen = html.Div(
        dcc.Graph(id=own("graph"), config=_GRAPH, responsive=False, className="plot"),
        id=own("screen"),
        className="screen",
        role="img",
        **attributes(aria_label=f"Figure: {title}"),
    )
    content = [html.Div(id=own("finding")), screen, _what_if(view) if name == "forecast" else None]
    children = [
        html.H2(title),
        html.Div(content, className="content"),
        html.P(id=own("words"), className="how-to-read"),
        _comparing(view) if name == "comparison" else None,
        dcc.Store(own("figure")),
        dcc.Store(own("look")),
    ]
    named = attributes(data_card=name, aria_label=title)
    return html.Section(children, id=own("card"), className="card", disable_n_clicks=True, **named)


def _what_if(view: str) -> Component:
    label = "Change of utility"
    slider = dmc.Slider(
        id=part("slider", view),
        min=-0.5,
        max=0.5,
        step=0.01,
        value=0,
        label=None,
        size="sm",
        thumbSize=16,
        thumbLabel=label,
        updatemode="drag",
    )
    box = text_box(f"{label}, typed", part("change", view), "0")
    region = region_picker(view, "what-if", "What-if region")
    content = ["What if", region, "gained", slider, box, dcc.Store(part("society", view))]
    return _lane(view, "what-if", "what-if", *content)


def text_box(label: str, id: Json, value: str, **extra: Any) -> Component:
    """It takes effect on Enter, or on leaving it. Numbers too: an iPhone's keypad has no minus."""
    return dmc.TextInput(
        id=id, value=value, debounce=True, size="xs", **attributes(aria_label=label) | extra
    )


def _comparing(view: str) -> Component:
    lane = "comparison"
    return _lane(
        view,
        lane,
        "comparing",
        button("Compare the models", look="outlined start", id=part("compare", view)),
        _progress(view, lane, "Progress of the comparison"),
        button("Stop comparing", look="outlined", id=part("stop", view, lane=lane)),
        dcc.Store(part("offer", view)),
    )


def _progress(view: str, lane: str, label: str) -> Component:
    return html.Progress(
        id=part("progress", view, lane=lane), max=1, **attributes(aria_label=label)
    )


def _lane(view: str, lane: str, look: str, *children: Any) -> Component:
    """The what-if has a callback of its own, which knows its lane by the key `forecast`."""
    key = {"forecast" if lane == "what-if" else "lane": lane}
    stores = [dcc.Store(part(name, view, **key)) for name in ("asked", "reply", "poll", "early")]
    status = html.Span(id=part("status", view, **key), role="status")
    return html.Div([*children, status, *stores], id=part("lane", view, **key), className=look)


def _table(head: Sequence[str], rows: Sequence[Sequence[str]], names: int) -> Component:
    """The first `names` columns hold text, and the rest numbers."""

    def line(cell: type[html.Td | html.Th], texts: Sequence[str]) -> Component:
        return html.Tr([cell(it, className="number" * (k >= names)) for k, it in enumerate(texts)])

    body = html.Tbody([line(html.Td, row) for row in rows])
    return html.Table([html.Thead(line(html.Th, head)), body])


def _card_updates(view: str, name: str, card: Json) -> Updates:
    words, finding = (card.get(key, "").replace(" %", "\u00a0%") for key in ("words", "finding"))
    above: list[Component] = [html.P(finding, className="finding")] if finding else []
    if "table" in card:
        above.append(scroller(f"Table: {TITLES[name]}", _table(**card["table"])))
    kind = next(key for key in ("figure", "table", "words") if key in card)
    updates: Updates = [
        (part("card", view, card=name), attributes(data_kind=kind, aria_busy="false")),
        (part("words", view, card=name), {"children": words}),
        (part("finding", view, card=name), {"children": above}),
    ]
    if kind == "figure":
        updates.append((part("figure", view, card=name), {"data": card["figure"]}))
    if "society" in card:
        updates.append((part("change", view), {"value": "0"}))
        updates.append((part("society", view), {"data": card["society"]}))
    return updates


def message(text: str, topic: str) -> Updates:
    """Show the message line, or with no text clear it of this topic."""
    return [("message", {"data": {"text": text, "topic": topic}})]


class _Ticket(Posted):
    """What the browser adds to a question. The ticket is random, so others cannot poll its job."""

    ticket: str
    cards: list[str] = Field(default=list(TITLES))
    received: list[str] = Field(default=[])
    stop: bool = False


class _Files(Posted):
    flows: Upload | None = None
    population: Upload | None = None


def _updates(name: str, data: Any, view: str, shown: Collection[str], want: str) -> Updates:
    """How a part of an answer changes a view's cards."""
    if name in TITLES and name in shown:
        return _card_updates(view, name, data)
    if name == "overview":
        return [(part("regions", view), {"data": {key: data[key] for key in ("names", "first")}})]
    if name == "compare" and "comparison" in shown:
        return [(part("offer", view), {"data": {"quick": data, "words": _OFFER}})]
    if name == "problem" and want == "comparison":
        return _card_updates(view, "comparison", {"words": data})
    if name == "problem" and (view, want) != (PAGE, "results"):
        return message(data, "run")
    return []


def setup(app: Dash, jobs: Jobs, page_updates: PageUpdates) -> None:
    """Add the callbacks of all views. `page_updates` shows a part outside the page's cards."""

    def reply(asked: _Ticket, question: Question, parts: Json) -> Json:
        view, progress = ctx.triggered_id["view"], parts.pop("progress", None)
        if (view, question.want) == (PAGE, "results") and "source" not in asked.received:
            parts = {"source": None} | parts
        updates = [
            (
                name,
                _updates(name, data, view, asked.cards, question.want)
                + (page_updates(name, data, question) if view == PAGE else []),
            )
            for name, data in parts.items()
        ]
        return {"ticket": asked.ticket, "parts": updates, "progress": progress}

    def lane(name: str) -> Json:
        return part(name, lane=MATCH)

    def forecast(name: str) -> Json:
        return part(name, forecast=MATCH)

    @app.callback(
        Output(lane("early"), "data"), Input(lane("poll"), "data"), prevent_initial_call=True
    )
    def poll(posted: Json) -> Json:
        keep_private()
        asked = _Ticket.of(posted)
        return reply(
            asked, Question.of(posted), jobs.poll(asked.ticket, asked.received, asked.stop)
        )

    others = set(app.callback_map)

    @app.callback(
        Output(lane("reply"), "data"),
        Output(lane("status"), "children"),
        Input(lane("asked"), "data"),
        State(part("files"), "data"),
        prevent_initial_call=True,
    )
    def ask(posted: Json, files: Json | None) -> tuple[Json, str]:
        keep_private()
        asked, question = (
            _Ticket.of(posted),
            Question.of(posted | _Files.of(files or {}).model_dump()),
        )
        try:
            return reply(asked, question, jobs.run(asked.ticket, question)), ""
        except ServiceUnavailable as busy:
            return {"ticket": asked.ticket, "busy": True}, str(busy.description)

    @app.callback(
        Output(forecast("reply"), "data"),
        Output(forecast("status"), "children"),
        Input(forecast("asked"), "data"),
        State(part("society"), "data"),
        prevent_initial_call=True,
    )
    def what_if(posted: Json, society: Json) -> tuple[Json, str]:
        keep_private()
        ticket = _Ticket.of(posted).ticket
        try:
            with jobs.forecasts.one():
                card = WhatIf.of(posted).card(PackedSociety.of(society))
            updates = _card_updates(ctx.triggered_id["view"], "forecast", card)
            updates += message("", "input")
        except ServiceUnavailable as busy:
            return {"ticket": ticket, "busy": True}, str(busy.description)
        except SocialFieldError as error:
            updates = message(str(error), "input")
        return {"ticket": ticket, "parts": [("forecast", updates)]}, ""

    large = set(app.callback_map) - others
    app.server.before_request(lambda: admit_large_body(large))
    app.server.register_error_handler(DataError, lambda error: ({"message": str(error)}, 400))
    _setup_browser(app)


def _setup_browser(app: Dash) -> None:
    def on(function: str, id: Json, prop: str, *more: Input | State) -> None:
        """Call a function of cards.js with the values, and then the id of the first."""
        arguments = (Input(id, prop), *more, State(id, "id"))
        source = script("data/cards.js", function)
        app.clientside_callback(source, *arguments, prevent_initial_call=True)

    app.clientside_callback(
        script("data/cards.js", "fit"),
        Output(part("last"), "data"),
        Input(part("question"), "data"),
        State(part("last"), "data"),
        State(part("question"), "id"),
    )
    on("hear", part("reply", lane=MATCH), "data")
    on("hear", part("reply", forecast=MATCH), "data")
    on("hear", part("early", lane=MATCH), "data")
    on("stop", part("stop", lane=MATCH), "n_clicks")
    on("offerComparison", part("offer"), "data")
    on("compare", part("compare"), "n_clicks")
    on("slide", part("slider"), "value")
    on("whatIf", part("picked"), "data", Input(part("change"), "value", allow_optional=True))
    on("chooseInMenu", part("region", place=MATCH), "value")
    on("chooseByClick", part("graph", card=MATCH), "clickData")
    pickers = State(part("region", place=ALL), "id")
    on("pick", part("regions"), "data", Input(part("chosen"), "data"), pickers)
    app.clientside_callback(
        script("data/figures.js", "draw"),
        Output(part("graph", card=MATCH), "figure"),
        Input(part("figure", card=MATCH), "data"),
        Input(part("look", card=MATCH), "data"),
        Input(part("picked"), "data"),
        State(part("figure", card=MATCH), "modified_timestamp"),
        State(part("screen", card=MATCH), "id"),
        prevent_initial_call=True,
    )
