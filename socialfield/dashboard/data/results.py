"""The cards of a fit, as Dash components and callbacks. The Data page and lessons both use them.

All ids hold the name of a `view`, so a page may have several sets of cards. Each view has lanes,
each with one request under way at a time. `assets/js/data/lane.js` shows the parts of a reply only
if its question is still the current one.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import MATCH, Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from pydantic import Field
from werkzeug.exceptions import ServiceUnavailable

from socialfield.dashboard.components.basics import attributes, button, script, select
from socialfield.dashboard.data.cards import TITLES
from socialfield.dashboard.data.jobs import Jobs, admit_large_body, keep_private
from socialfield.dashboard.data.question import Posted, Question
from socialfield.dashboard.data.what_if import WhatIf
from socialfield.errors import DataError, SocialFieldError
from socialfield.figures.style import Json
from socialfield.fitting.examples import EXAMPLES
from socialfield.fitting.figures.pairs import MOST_CHOSEN

PAGE = "page"  # the view of the Data page
Updates = list[tuple[str | Json, Json]]
PageUpdates = Callable[[str, Any, Question], Updates]

_MOST_LISTED = 300  # pairs in the open menu; typing finds the others
_GRAPH: Any = {"displayModeBar": False, "doubleClick": "reset"}


def part(name: str, view: Any = MATCH, **keys: Any) -> Json:
    """The id of a component of a view."""
    return {"part": name, "view": view, **keys}


def example_cards(view: str, example: str, names: Iterable[str]) -> Component:
    """Empty cards for an example, with its credit. `fit` of assets/js/data/cards.js fills them."""
    credit = html.P(EXAMPLES[example].credit, className="provenance")
    content = [cards(view, names), working(view, "results"), credit]
    return html.Div(content, className="example-cards" + " simulated" * EXAMPLES[example].simulated)


def cards(view: str, names: Iterable[str]) -> Component:
    """Empty cards. `view` is a plain name that is unique on the page."""
    content = [_card(view, name) for name in names]
    return html.Div(content, className="cards", **attributes(data_view=view))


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
    controls = {"forecast": _what_if, "pairs": _pair_picker}.get(name)
    content = [html.Div(id=own("finding")), screen, controls(view) if controls else None]
    children = [
        html.H2(title),
        html.Div(content, className="content"),
        html.P(id=own("words"), className="how-to-read"),
        _comparing(view) if name == "comparison" else None,
    ]
    named = attributes(data_card=name, aria_label=title)
    return html.Section(children, id=own("card"), className="card", disable_n_clicks=True, **named)


def _pair_picker(view: str) -> Component:
    return dmc.MultiSelect(
        id=part("pairs", view),
        value=[],
        data=[],
        placeholder="Add a pair",
        maxValues=MOST_CHOSEN,
        searchable=True,
        limit=_MOST_LISTED,
        nothingFoundMessage="No such pair. Type an origin, 'to' and a destination.",
        hidePickedOptions=True,
        comboboxProps={"keepMounted": False},
        size="xs",
        className="pairs",
        **attributes(aria_label="Pairs shown"),
    )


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
    return _lane(view, "what-if", "what-if", "What if", region, "gained", slider, box)


def text_box(label: str, id: Json, value: str, **extra: Any) -> Component:
    """It takes effect on Enter, or on leaving it. Numbers too: an iPhone's keypad has no minus."""
    return dmc.TextInput(
        id=id, value=value, debounce=True, size="xs", **attributes(aria_label=label) | extra
    )


def _comparing(view: str) -> Component:
    lane = "comparison"
    start = button("Compare the models", look="outlined start", id=part("compare", view))
    progress = _progress(view, lane, "Progress of the comparison")
    stop = button("Stop comparing", look="outlined", id=part("stop", view, lane=lane))
    return _lane(view, lane, "comparing", start, progress, stop)


def _progress(view: str, lane: str, label: str) -> Component:
    return html.Progress(
        id=part("progress", view, lane=lane), max=1, **attributes(aria_label=label)
    )


def _lane(view: str, lane: str, look: str, *children: Any) -> Component:
    stores = [dcc.Store(part(it, view, lane=lane)) for it in ("asked", "reply", "poll", "early")]
    status = html.Span(id=part("status", view, lane=lane), role="status")
    return html.Div([*children, status, *stores], id=part("lane", view, lane=lane), className=look)


def _filled(view: str, name: str, card: Json) -> Json:
    words, finding = (card.get(key, "").replace(" %", "\u00a0%") for key in ("words", "finding"))
    above: list[Component] = [html.P(finding, className="finding")] if finding else []
    if "table" in card:
        table = dmc.Table(data=card["table"], fz="inherit", horizontalSpacing=5, verticalSpacing=5)
        above.append(scroller(f"Table: {TITLES[name]}", table))
    kind = next(key for key in ("figure", "table", "words") if key in card)
    updates: Updates = [
        (part("card", view, card=name), attributes(data_kind=kind, aria_busy="false")),
        (part("words", view, card=name), {"children": words}),
        (part("finding", view, card=name), {"children": above}),
    ]
    return {"updates": updates, "figure": card.get("figure"), "society": card.get("society")}


def _message(text: str, topic: str) -> Updates:
    """Show the message line, or with no text clear it of this topic."""
    return [("message", {"data": {"text": text, "topic": topic}})]


def _shown(name: str, data: Any, view: str, cards: Collection[str], want: str) -> Json:
    """A part of an answer as `updates` of components, and what else the view needs of it."""
    if name in TITLES and name in cards:
        return _filled(view, name, data)
    if name == "overview":
        return {"updates": [], "regions": {key: data[key] for key in ("names", "first")}}
    if name == "caption" and view == PAGE:
        return {"updates": [("data-page", {"data-caption": data})]}
    if name == "compare" and "comparison" in cards:
        return {"updates": [], "quick": data}
    if name == "problem" and want == "comparison":
        return _filled(view, "comparison", {"words": data})
    is_message = name == "problem" and (view, want) != (PAGE, "results")
    return {"updates": _message(data, "run") if is_message else []}


def _with_remedy(name: str, data: Any) -> Any:
    """A note on the loss is the overview's first, and gets a button that follows its advice."""
    if name != "overview" or not data.get("needs_poisson"):
        return data
    first, *others = data["notes"]
    remedy = button("Fit with the Poisson loss", look="outlined", id=part("poisson", PAGE))
    return data | {"notes": [[first, remedy], *others]}


def _forecast(view: str, posted: Json) -> Json:
    try:
        shown = _filled(view, "forecast", WhatIf.of(posted).card())
    except SocialFieldError as error:
        return {"updates": _message(str(error), "input")}
    return shown | {"updates": shown["updates"] + _message("", "input")}


class _Ticket(Posted):
    """What the browser adds to a question. The ticket is random, so others cannot poll its job."""

    ticket: str
    cards: list[str] = Field(default=list(TITLES))
    received: list[str] = Field(default=[])
    stop: bool = False


def setup(app: Dash, jobs: Jobs, page_updates: PageUpdates) -> None:
    """Add the callbacks of all views. `page_updates` shows a part outside the page's cards."""

    def reply(asked: _Ticket, question: Question, parts: Json) -> Json:
        view, progress = ctx.triggered_id["view"], parts.pop("progress", None)
        if (view, question.want) == (PAGE, "results") and "source" not in asked.received:
            parts = {"source": None} | parts
        shown = {
            name: _shown(name, parts[name], view, asked.cards, question.want) for name in parts
        }
        if view == PAGE:
            for name, data in parts.items():
                shown[name]["updates"] += page_updates(name, _with_remedy(name, data), question)
        return {"ticket": asked.ticket, "parts": list(shown.items()), "progress": progress}

    def lane(name: str) -> Json:
        return part(name, lane=MATCH)

    @app.callback(
        Output(lane("early"), "data"), Input(lane("poll"), "data"), prevent_initial_call=True
    )
    def poll(posted: Json) -> Json:
        keep_private()
        asked, question = _Ticket.of(posted), Question.of(posted)
        return reply(asked, question, jobs.poll(asked.ticket, asked.received, asked.stop))

    @app.callback(
        Output(lane("reply"), "data"),
        Output(lane("status"), "children"),
        Input(lane("asked"), "data"),
        prevent_initial_call=True,
    )
    def ask(posted: Json) -> tuple[Json, str]:
        keep_private()
        asked = _Ticket.of(posted)
        try:
            if ctx.triggered_id["lane"] == "what-if":
                with jobs.forecasts.one():
                    shown = _forecast(ctx.triggered_id["view"], posted)
                return {"ticket": asked.ticket, "parts": [("forecast", shown)]}, ""
            question = Question.of(posted)
            return reply(asked, question, jobs.run(asked.ticket, question)), ""
        except ServiceUnavailable as busy:
            return {"ticket": asked.ticket, "busy": True}, str(busy.description)

    output_of_ask = list(app.callback_map)[-1]
    app.server.before_request(partial(admit_large_body, output_of_ask))
    app.server.register_error_handler(DataError, lambda error: ({"message": str(error)}, 400))
    app.clientside_callback(
        script("data/panel.js", "usePoisson"),
        Input(part("poisson"), "n_clicks"),
        prevent_initial_call=True,
    )
    for id, prop in (
        (lane("reply"), "data"),
        (lane("early"), "data"),
        (lane("stop"), "n_clicks"),
        (part("compare"), "n_clicks"),
        (part("slider"), "value"),
        (part("change"), "value"),
        (part("pairs"), "value"),
        (part("region", place=MATCH), "value"),
        (part("graph", card=MATCH), "clickData"),
    ):
        source = script("data/cards.js", "changed")
        app.clientside_callback(source, Input(id, prop), State(id, "id"), prevent_initial_call=True)
