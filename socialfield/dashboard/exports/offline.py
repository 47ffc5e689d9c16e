"""A run as one HTML file that plays with no server. `assets/js/export/offline.js` is its script."""

from functools import cache
from typing import BinaryIO

from dash import html
from dash.development.base_component import Component

from socialfield import __version__
from socialfield.dashboard.animations.words import words
from socialfield.dashboard.asset_files import PLOTLY_SCRIPT
from socialfield.dashboard.components.panel import legend
from socialfield.dashboard.components.run_page import pin_heading
from socialfield.dashboard.exports.inlining import deflated, import_map, markup, styles
from socialfield.dashboard.packing import pack, playable_screens, words_of
from socialfield.figures.style import FONT, Json
from socialfield.formats.scenario_text import to_toml
from socialfield.models.line.scenario import LineScenario
from socialfield.models.registry import model_of
from socialfield.models.result import Result
from socialfield.scenario.base import Scenario

PAGE_VERSION = 1
_SCRIPT = "js/export/offline.js"
_STYLES = ("base", "controls", "icons", "player", "page", "run-page", "offline")
# The browser itself then refuses any request.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' data:; "
    "style-src 'unsafe-inline'; img-src data: blob:"
)


def offline_page(scenario: Scenario, packed: bytes, pinned: Scenario | None = None) -> str:
    """The page that plays this animation of the scenario, and of the pinned one."""
    about = words_of(packed)
    return f"""<!DOCTYPE html>
<html lang="en" data-version="{PAGE_VERSION}">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="socialfield {__version__}">
{markup(html.Title(f"{about['summary'][0]} - Social Field"))}
</head>
<body class="offline" style="font-family: {FONT}">
<noscript>The player needs JavaScript.</noscript>
{markup(_main(scenario, pinned, about))}
<script type="application/gzip" id="film">{deflated(packed, level=1)}</script>
{_machinery()}
</body>
</html>
"""


def write_html(result: Result, file: BinaryIO) -> None:
    """Write the page for a run that is done."""
    shown = model_of(result.scenario).display(result)
    animation = words(result.scenario, shown.summary, shown.notices) | playable_screens(
        shown.screens, shown.t
    )
    file.write(offline_page(result.scenario, pack(animation)).encode())


def _main(scenario: Scenario, pinned: Scenario | None, about: Json) -> Component:
    outcome, details = about["summary"]
    key = legend(scenario) if isinstance(scenario, LineScenario) else []
    frame = [html.Div(className="screens"), html.Div(key, className="part-legend")]
    changes = [html.Li([html.B(f"t = {c['at']:g}"), c["text"]]) for c in about["changes"]]
    source = [
        html.Summary("The scenario"),
        html.P(f"Made with socialfield {__version__}. Save this text as a .toml file to open it."),
        html.Pre(to_toml(scenario), id="scenario"),
    ]
    stage = [
        html.P([html.Strong(f"{outcome}:"), f" {details}"], className="summary"),
        html.Div(frame, className="stage-frame"),
        html.Div(className="transport"),
    ]
    comparison = None
    if pinned:
        said = "{outcome} {differences}".format(**about["pin"])
        comparison = html.Div(html.P([pin_heading(), said]), className="pinned")
        source += [html.P("The pinned run:"), html.Pre(to_toml(pinned), id="pinned")]
    return html.Main(
        [
            html.Section(stage, className="stage"),
            comparison,
            html.Ul(changes, className="changes"),
            html.Ul([html.Li(notice["text"]) for notice in about["notices"]], className="notices"),
            html.Details(source),
        ]
    )


@cache
def _machinery() -> str:
    """All that is the same in every file. Plotly's script keeps its licence notice."""
    return f"""<style>{styles(_STYLES)}</style>
<script type="application/gzip" id="plotly">{deflated(PLOTLY_SCRIPT.read_bytes(), level=6)}</script>
<script type="importmap">{import_map(_SCRIPT)}</script>
<script type="module">import "{_SCRIPT}";</script>"""
