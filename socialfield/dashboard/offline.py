"""A run as one HTML file that plays with no server. `assets/js/export/offline.js` is its script."""

import base64
import gzip
import json
import re
from functools import cache
from html import escape
from typing import BinaryIO

from dash import html
from dash.development.base_component import Component

from socialfield import __version__
from socialfield.dashboard.animations.words import words
from socialfield.dashboard.asset_files import ASSETS, PLOTLY_SCRIPT, icon_styles
from socialfield.dashboard.components.panel import legend
from socialfield.dashboard.components.run_page import pin_heading
from socialfield.dashboard.packing import pack, playable_screens, words_of
from socialfield.figures.style import FONT, Json
from socialfield.formats.scenario_text import to_toml
from socialfield.models.line.scenario import LineScenario
from socialfield.models.registry import model_of
from socialfield.models.result import Result
from socialfield.scenario.base import Scenario

PAGE_VERSION = 1
_SCRIPT = "js/export/offline.js"
_STYLES = ("base", "controls", "player", "page", "run-page", "offline")
_IMPORT = re.compile(r'(?<=from ")\.[^"]+')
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
{_markup(html.Title(f"{about['summary'][0]} - Social Field"))}
</head>
<body class="offline" style="font-family: {FONT}">
<noscript>The player needs JavaScript.</noscript>
{_markup(_main(scenario, pinned, about))}
<script type="application/gzip" id="film">{_deflated(packed, level=1)}</script>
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
    key, question = list[Component](), ""
    if isinstance(scenario, LineScenario):
        key, question = legend(scenario), scenario.scale.question
    frame = [html.Div(className="screens"), html.Div(key, className="part-legend")]
    changes = [html.Li([html.B(_when(c, scenario)), c["text"]]) for c in about["changes"]]
    source = [
        html.Summary("The scenario"),
        html.P(f"Made with socialfield {__version__}. Save this text as a .toml file to open it."),
        html.Pre(to_toml(scenario), id="scenario"),
    ]
    stage = [
        html.P(question, className="scale-question"),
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


def _when(change: Json, scenario: Scenario) -> str:
    until = f" to {change['at'] + change['over']:g}" if change["over"] else ""
    return f"t = {change['at']:g}{until} {scenario.time_unit}".strip()


@cache
def _machinery() -> str:
    """All that is the same in every file. Plotly's script keeps its licence notice."""
    plotly = _deflated(PLOTLY_SCRIPT.read_bytes(), level=6)
    sheets = ((ASSETS / f"css/{name}.css").read_text(encoding="utf-8") for name in _STYLES)
    return f"""<script>{(ASSETS / "js/boot.js").read_text(encoding="utf-8")}</script>
<style>{"".join(sheets)}{icon_styles()}</style>
<script type="application/gzip" id="plotly">{plotly}</script>
<script type="importmap">{_import_map(_SCRIPT)}</script>
<script type="module">import "{_SCRIPT}";</script>"""


def _deflated(content: bytes, level: int) -> str:
    """Gzip in Base64."""
    return base64.b64encode(gzip.compress(content, level, mtime=0)).decode()


def _import_map(entry: str) -> str:
    """A module and all that it imports, each under its path in the assets."""
    root, addresses, waiting = ASSETS.resolve(), {}, [entry]
    while waiting:
        name = waiting.pop()
        source = (root / name).read_text(encoding="utf-8")
        # A module at a data address cannot import by a relative path.
        for relative in _IMPORT.findall(source):
            imported = ((root / name).parent / relative).resolve().relative_to(root).as_posix()
            source = source.replace(f'from "{relative}"', f'from "{imported}"')
            if imported not in addresses:
                waiting.append(imported)
        addresses[name] = (
            f"data:text/javascript;base64,{base64.b64encode(source.encode()).decode()}"
        )
    return json.dumps({"imports": addresses})


def _markup(node: object) -> str:
    """Dash's plain HTML components, as Dash would render them."""
    if isinstance(node, list):
        return "".join(map(_markup, node))
    if not isinstance(node, Component):
        return "" if node is None else escape(str(node))
    described = node.to_plotly_json()
    tag, props = described["type"].lower(), described["props"]
    children = props.pop("children", None)
    props.pop("disable_n_clicks", None)
    if "style" in props:
        props["style"] = "; ".join(f"{key}: {value}" for key, value in props["style"].items())
    attributes = "".join(
        f' {name.removesuffix("Name")}="{escape(str(value))}"' for name, value in props.items()
    )
    return f"<{tag}{attributes}>{_markup(children)}</{tag}>"
