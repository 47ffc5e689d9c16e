"""Render the controls of `models/controls.py`, and apply their edits to the `LiveRun` "run"."""

import json
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, Patch, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from socialfield.dashboard.components.basics import attributes, button, clientside, row, select
from socialfield.dashboard.components.live import Caption, Choice, Entry, Slider
from socialfield.dashboard.components.message import show_message
from socialfield.dashboard.context import services
from socialfield.dashboard.server.api import servable
from socialfield.errors import ScenarioError, SocialFieldError
from socialfield.figures.style import COLOURS, DASHES, NEUTRAL, Json
from socialfield.models import controls as c
from socialfield.models.registry import from_mapping, model_of
from socialfield.scenario.base import Scenario

MOST_UPLOAD_BYTES = 500_000


def swatch(group: int) -> Component:
    """A sample of a group's line."""
    stops, offset = [], 0
    for k, length in enumerate(DASHES[group] or (1,)):
        stops.append(f"{'transparent' if k % 2 else COLOURS[group]} {offset}px {offset + length}px")
        offset += length
    pattern = f"repeating-linear-gradient(90deg, {', '.join(stops)})"
    return html.Span(className="swatch", style={"background": pattern})


def legend(scenario: Scenario) -> list[Component]:
    """Which line in the plot is whose."""
    return [html.Div([swatch(a), html.Span(name)]) for a, name in enumerate(scenario.names)]


def render(control: c.Control, following: c.Control | None = None) -> Component:
    """The component for a control, which may stand above another."""
    match control:
        case c.Number():
            below = following.control if isinstance(following, c.Row) else None
            return _slider(control, [control], below if isinstance(below, c.Number) else None)
        case c.Text(label, path, value, placeholder):
            target = {"path": c.dotted(path), "label": ""}  # a name has no time to apply from
            named = attributes(aria_label=label, placeholder=placeholder, size="xs")
            return dmc.TextInput(id=target, value=value, debounce=True, **named)
        case c.Entry(label, path, edit, argument, placeholder, words, help_text):
            shown = {"label": label, "path": c.dotted(path), "placeholder": placeholder}
            box = Entry(edit=edit, argument=argument, **shown)
            above = html.Span(words, title=help_text)
            return html.Div([above, box], className="row wide") if words else box
        case c.Menu(label, value, options, path, edit, argument):
            id: Json = {"menu": edit, "argument": json.dumps(argument)}
            wide = {"width": "max-content", "position": "bottom-end"}
            id = id if edit else {"path": c.dotted(path), "label": label}
            return select(label, id, value, options, comboboxProps=wide)
        case c.Choice(label, edit, listed):
            return Choice(label=label, edit=edit, options=listed)
        case c.Caption(key, help_text):
            return Caption(entry=key, title=help_text or None)
        case c.Switch(label, edit, on, argument, disabled):
            id = {"toggle": edit, "argument": json.dumps(argument)}
            return dmc.Switch(id=id, label=label, checked=on, disabled=disabled, size="xs")
        case c.Button():
            return _button(control)
        case c.Hint(text, help_text):
            return html.Small(text, title=help_text or None)
        case c.Row(label, help_text, inner, symbol, aside):
            field = render(inner, following)
            if aside:
                field = html.Div([field, render(aside)], className="removable")
            return row(label, help_text, field, symbol)
        case c.Matrix():
            return _matrix(control)
        case c.Section(title, items, group, aside, folded):
            rendered = [render(*pair) for pair in zip_longest(items, items[1:])]
            if folded:
                return html.Details([html.Summary(title), *rendered])
            sample = None if group is None else swatch(group)
            after = render(aside) if aside else None
            heading = html.Header([sample, html.H2(title, title=title), after])
            return html.Section([heading if title else None, *rendered])


def _slider(it: c.Number, explains: Sequence[c.Number], below: c.Number | None = None) -> Component:
    quantity = it.quantity
    return Slider(
        label=it.label,
        paths=[c.dotted(each) for each in (it.path, *it.copies)],
        parameter=it.parameter,
        span=quantity.slider if quantity else None,
        limits=(quantity.low, quantity.high) if quantity else None,
        whole=bool(quantity and quantity.whole),
        disabled=it.disabled,
        elastic=it.elastic,
        optional=it.optional,
        explains=[c.dotted(each.path) for each in explains],
        followed_by=c.dotted(below.path) if below else "",
        colour=NEUTRAL if it.group is None else COLOURS[it.group],
    )


def _button(it: c.Button) -> Component:
    look = "bare small" if it.small else "outlined"
    if it.upload:
        return button(it.label, "upload", it.icon, look, data_edit=it.edit)
    id = {"edit": it.edit, "argument": json.dumps(it.argument)}
    # After a removal, the second press of a double click would remove the next in line.
    once = "" if it.icon == "close" else None
    return button(it.label, "", it.icon, look, id=id, disabled=it.disabled, data_once=once)


def _matrix(grid: c.Matrix) -> Component:
    cells: list[Component] = [html.Span()]
    cells += [
        html.Span(head, title=head) if isinstance(head, str) else html.Span(swatch(head))
        for head in grid.columns
    ]
    every = [it for numbers in grid.cells for it in numbers if it]
    for name, numbers in zip(grid.rows, grid.cells, strict=True):
        cells += [
            html.Span(name, title=name),
            *(
                _slider(it, every if it is every[-1] else ()) if it else html.Span()
                for it in numbers
            ),
        ]
    count = len(grid.columns)
    return html.Div(cells, className=f"matrix {'crowded' * (count > 2)}", style={"--groups": count})


def _content(name: str, scenario: Scenario) -> Sequence[Component] | str:
    controls = model_of(scenario).controls
    if name == "legend":
        return legend(scenario)
    if name == "setting":
        return controls.setting
    listing = {
        "main": controls.main,
        "more": controls.more,
        "map-main": controls.map_main or controls.main,
        "map-more": controls.map_more or controls.more,
    }
    return [render(control) for control in listing[name](scenario)]


def part(name: str, scenario: Scenario) -> Component:
    """A part of a page that is rendered anew when more than a number of the scenario changes."""
    look = f"part-{name.removeprefix('map-')}"
    return html.Div(_content(name, scenario), id={"part": name}, className=look)


def panel(
    scenario: Scenario,
    before: Sequence[Component],
    after: Sequence[Component] = (),
    prefix: str = "",  # "map-" for the controls beside a map
) -> Component:
    """A model's controls, with `after` between the main ones and those folded away."""
    more = html.Details([html.Summary("More"), part(f"{prefix}more", scenario)])
    rendered_for = dcc.Store(id="outline", data=scenario.model_dump())
    return html.Aside(
        [*before, part(f"{prefix}main", scenario), *after, more, rendered_for],
        className="panel",
        **attributes(aria_label="Parameters"),
    )


def uploaded(file: Json, what: str, most_bytes: int) -> str:
    """The content, in Base64, of a file from `uploadFile` in assets/js/files.js."""
    if file["size"] > most_bytes:
        raise ScenarioError(f"{what} must be at most {most_bytes:,} bytes; this is larger.")
    return str(file["content"])


def _patch(old: Any, new: Any, patch: Any) -> Any:
    """Assign only what differs, so that a slider that moved meanwhile keeps its value."""
    for key in new if isinstance(new, dict) else range(len(new)):
        before, after = old.get(key) if isinstance(old, dict) else old[key], new[key]
        tables = isinstance(before, dict) and isinstance(after, dict) and {*before} == {*after}
        lists = isinstance(before, list) and isinstance(after, list) and len(before) == len(after)
        if tables or lists:
            _patch(before, after, patch[key])
        elif before != after:
            patch[key] = after
    return patch


def setup(app: Dash) -> None:
    """The callbacks of any page that has a `LiveRun` with the id "run"."""
    # Dash also calls it for controls that have just been rendered, which needs no request.
    app.clientside_callback(
        clientside("controlUsed"),
        Input({"path": ALL, "label": ALL}, "value"),
        Input({"menu": ALL, "argument": ALL}, "value"),
        Input({"toggle": ALL, "argument": ALL}, "checked"),
        Input({"edit": ALL, "argument": ALL}, "n_clicks"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        clientside("newOutline"),
        Output("outline", "data"),
        Input("run", "scenario"),
        State("outline", "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output({"part": ALL}, "children"), Input("outline", "data"), prevent_initial_call=True
    )
    def render_parts(data: object) -> list[object]:
        try:
            scenario = servable(from_mapping(data))
        except ScenarioError:
            raise PreventUpdate from None  # the request for its run gives the message
        return [_content(output["id"]["part"], scenario) for output in ctx.outputs_list]

    @app.callback(
        Output("run", "scenario", allow_duplicate=True),
        Output("run", "preset", allow_duplicate=True),
        Input("run", "edit"),
        State("run", "scenario"),
        prevent_initial_call=True,
    )
    def apply_edit(edit: Json, data: Json) -> tuple[object, object]:
        file = edit.get("file")
        try:
            argument = uploaded(file, "A file", MOST_UPLOAD_BYTES) if file else edit.get("argument")
            with services().queue.one():
                scenario = servable(from_mapping(data))
                controls = model_of(scenario).controls
                edited = servable(controls.edited(scenario, edit["name"], argument))
        except SocialFieldError as error:
            show_message(f"{file['name']}: {error}" if file else str(error))
            return no_update, no_update
        new = edited.model_dump(mode="json")
        patched = _patch(data, new, Patch()) if {*data} == {*new} else new
        # With the user's own data, the preset's story no longer holds.
        return patched, None if file else no_update
