"""The layout of the Data page. `assets/js/data` brings it to life."""

from collections.abc import Collection

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.data import limits
from socialfield.dashboard.data.cards import TITLES
from socialfield.dashboard.data.question import LOSSES, MODELS
from socialfield.dashboard.widgets import controls
from socialfield.dashboard.widgets.controls import attributes, button
from socialfield.dashboard.widgets.page import page_root
from socialfield.figures.style import Json
from socialfield.fitting.examples import EXAMPLES
from socialfield.scenario.wording import unknown
from socialfield.tables.options import OPTIONS

_CHOICES: dict[str, Collection[str]] = {"example": EXAMPLES, "model": MODELS, "loss": LOSSES}
_HELP = {
    "model": "Spontaneous fits each period by itself. Reduced keeps one matrix of distances for "
    "all periods. Full adds imitation and avoidance, and takes longer.",
    "loss": "Under squares the largest flows decide. Poisson gives small regions their say.",
    "group": "Fit one group, or all as one.",
    "region": "This region stands out in the figures. A click on a dot or a line picks one too.",
}


def layout(query: dict[str, str]) -> Component:
    """The page for an address."""
    opening, message = _opening(query)
    settings = {
        "opening": opening,
        "message": message,
        "examples": {name: example._asdict() for name, example in EXAMPLES.items()},
        "options": {name: option._asdict() for name, option in OPTIONS.items()},
        "mostBytes": limits.MOST_BYTES,
        "tooLarge": limits.TOO_LARGE,
    }
    return page_root("data", [_panel(opening), _results()], settings)


def _opening(query: dict[str, str]) -> tuple[Json, str]:
    """What the address asks for. An unknown name gives the first choice, and a message."""
    opening: Json = {}
    message = ""
    for key, known in _CHOICES.items():
        opening[key] = next(iter(known))
        if (name := str(query.get(key, opening[key]))) in known:
            opening[key] = name
        else:
            message = unknown(key, name, known)
    ordered = query.get("ordered", str(int(EXAMPLES[opening["example"]].ordered))) == "1"
    return opening | {"ordered": ordered}, message


def _panel(opening: Json) -> Component:
    titles = {name: example.title for name, example in EXAMPLES.items()}
    picker = controls.choice(
        "Example", ("example",), opening["example"], titles, placeholder="Your own files", size="sm"
    )
    source = [
        html.Div(picker, className="experiment"),
        html.P(className="watch-for"),
        html.P(className="provenance"),
    ]
    files = [
        button("Open your own files", "open-files", "open", "outlined drop"),
        html.Small("Or drop them here: CSV, TSV, Excel or ODS. The server keeps nothing."),
        html.Div(className="files"),
    ]

    def row(label: str, key: str, control: Component) -> Component:
        return controls.row(label, _HELP[key], control)

    settings = [
        row("Model", "model", controls.choice("Model", ("model",), opening["model"], MODELS)),
        row("Loss", "loss", controls.choice("Loss", ("loss",), opening["loss"], LOSSES)),
        row("Group", "group", html.Div(id="group")),
        controls.switch("The choices are ordered", "ordered", opening["ordered"]),
    ]
    return html.Aside(
        [
            html.Section(source, className="source"),
            html.Section(files, className="own"),
            html.Section(settings, className="settings"),
            html.Section(row("Pick out", "region", html.Div(id="region")), className="picking"),
        ],
        className="panel",
        **attributes(aria_label="Data and model"),
    )


def _results() -> Component:
    status = [
        html.Progress(max="1", **attributes(aria_label="Progress")),
        html.Span(role="status"),
        button("Stop", "stop", look="outlined"),
    ]
    others = [html.Summary("Other options"), html.Div(className="decisions")]
    reading = [
        html.Summary("How the files were read"),
        html.Div(className="previews"),
        html.Div(className="decisions"),
        html.Ul(),
        html.Details(others),
        button("Forget my choices", "forget-options", "undo", "outlined"),
    ]
    return html.Div(
        [
            html.Div(status, className="working"),
            html.P(className="problem", role="alert"),
            html.P(className="summary", role="status"),
            html.Dl(className="figures"),
            html.Ul(className="notes", **attributes(aria_label="What the data cannot tell")),
            html.Details(reading, className="reading"),
            html.Div([card(name) for name in TITLES], className="cards"),
        ],
        className="results",
    )


def card(name: str) -> Component:
    """The frame that assets/js/data/card.js fills."""
    title = TITLES[name]
    parts = [html.H2(title), html.Div(className="content"), html.P(className="how-to-read")]
    return html.Section(parts, className="card", **attributes(data_card=name, aria_label=title))
