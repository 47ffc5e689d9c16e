"""What the pages that play a run have in common. `assets/js/bench` is their script."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from dash import html
from dash.development.base_component import Component

from socialfield.dashboard.service import servable
from socialfield.dashboard.widgets import controls
from socialfield.dashboard.widgets.controls import attributes, button
from socialfield.dashboard.widgets.page import export_action, page_root
from socialfield.errors import ScenarioError
from socialfield.figures.style import Json
from socialfield.formats.links import from_token, to_token
from socialfield.formats.presets import ALL_PRESETS, preset
from socialfield.formats.short_links import from_short
from socialfield.scenario.base import Scenario


@dataclass(frozen=True)
class Opening:
    """How a page starts."""

    scenario: Scenario
    preset: str | None
    overlay: bool = False
    message: str = ""
    pin: Json | None = None  # the type `Run` of assets/js/bench/bench.js


@dataclass(frozen=True)
class Bench:
    """A page for some kinds of scenario."""

    name: str
    models: Collection[str]
    first_preset: str

    def opening(self, query: dict[str, str]) -> Opening:
        """Read `?s=<link>&preset=<name>&overlay=1`. A bad address opens the first preset.

        `pin` and `pinned` are the link and the name of a pinned run.
        """
        try:
            scenario, name = self._read(query.get("s"), query.get("preset"))
        except ScenarioError as error:
            return Opening(preset(self.first_preset), self.first_preset, message=str(error))
        start = Opening(scenario, name, query.get("overlay") == "1")
        if not (query.get("pin") or query.get("pinned")):
            return start
        try:
            pinned, name = self._read(query.get("pin"), query.get("pinned"))
        except ScenarioError as error:
            return replace(start, message=f"The pinned run is left out. {error}")
        pin = {"scenario": pinned.model_dump(), "preset": name, "link": to_token(pinned)}
        return replace(start, pin=pin)

    def _read(self, token: str | None, name: str | None) -> tuple[Scenario, str | None]:
        """A scenario and its preset. Without a token, the name may be a short link."""
        if token is None:
            name, scenario = from_short(name or self.first_preset)
        else:
            scenario = from_token(token)
        if servable(scenario).model not in self.models:
            raise ScenarioError(f"The model '{scenario.model}' plays on another page.")
        if name not in self._presets():
            name = next((known for known in self._presets() if preset(known) == scenario), None)
        return scenario, name

    def main(self, start: Opening, children: list[Component], settings: Json) -> Component:
        """The page's root, with the type `Settings` of assets/js/bench/bench.js."""
        settings = settings | {
            "opening": vars(start) | {"scenario": start.scenario.model_dump()},
            "models": list(self.models),
            "presets": {
                name: {"scenario": preset(name).model_dump(), **ALL_PRESETS[name]._asdict()}
                for name in self._presets()
            },
        }
        return page_root(self.name, children, settings, look=f"bench {self.name}")

    def panel(self, start: Opening, parts: dict[str, Component]) -> Component:
        """The choice of a preset, and then the parts "main" and "more"."""
        titles = {name: ALL_PRESETS[name].title for name in self._presets()}
        picker = controls.choice(
            "Experiment",
            ("preset",),
            start.preset,
            titles,
            placeholder="Your own scenario",
            size="sm",
        )
        back = button("Back to the preset", "back-to-preset", "undo", "outlined bare")
        experiment = [
            html.Div([picker, back], className="experiment"),
            html.P(className="watch-for"),
            html.P(className="provenance"),
        ]
        return html.Aside(
            [
                html.Section(experiment),
                parts["main"],
                html.Section(controls.switch("Apply from now on", "from-now-on")),
                html.Details([html.Summary("More"), parts["more"]]),
                parts["store"],
            ],
            className="panel",
            **attributes(aria_label="Parameters"),
        )

    def _presets(self) -> list[str]:
        return [name for name in ALL_PRESETS if preset(name).model in self.models]


def actions() -> list[Component]:
    """The buttons in the masthead."""
    return [button("Open", "open", "open"), *export_action()]


def stage_section(*children: Component) -> Component:
    """The sentence, and then the plots and the player."""
    summary = html.P(className="summary", role="status")
    return html.Section([summary, *children], className="stage", **attributes(aria_label="The run"))


def remarks() -> Component:
    """The place for timed changes and notices."""
    lists = {"changes": "Timed changes", "notices": "Notes on this run"}
    return html.Div(
        [html.Ul(className=name, **attributes(aria_label=label)) for name, label in lists.items()],
        className="remarks",
    )
