"""The Data page: its panel, and what stands above the cards."""

from collections.abc import Collection
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ALL, MATCH, Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from socialfield.dashboard.components.basics import attributes, button, row, script, select
from socialfield.dashboard.components.frame import Query, export_button, frame, plain_query
from socialfield.dashboard.context import services
from socialfield.dashboard.data import results
from socialfield.dashboard.data.cards import TITLES
from socialfield.dashboard.data.jobs import Jobs
from socialfield.dashboard.data.question import LOSSES, MODELS, MOST_BYTES, TOO_LARGE, Question
from socialfield.dashboard.data.results import PAGE, Updates, picker
from socialfield.figures.style import Json
from socialfield.fitting.examples import EXAMPLES, Example, example_files, example_named
from socialfield.tables.options import OPTIONS, items, worded
from socialfield.wording import unknown

_CHOICES: dict[str, Collection[str]] = {"example": EXAMPLES, "model": MODELS, "loss": LOSSES}
_ROLES = {"flows": "Moves", "population": "Population"}
_OWN = Example("Your own files", "Only you see these results. Check how your files were read.", "")
_EXAMPLE = {"data": "example"}
_PICK_OUT = results.part("region", PAGE, place="panel")
_POOLED = {"": "All as one"}
_HELP = {
    "Model": "Spontaneous fits each period by itself. Reduced keeps one matrix of distances for "
    "all periods. Full adds imitation and avoidance, and takes longer.",
    "Loss": "Under squares the largest flows decide. Poisson gives small regions their say.",
    "Group": "Fit one group, or all as one.",
    "Pick out": "It stands out in the figures. A click on a dot or a line picks one too.",
}


def layout(**given: Query) -> list[Component]:
    """The page for an address. An unknown name in it gives the first choice, and a message."""
    question: Json = {"group": None, "options": {}}
    query, fault = plain_query(given), ""
    for key, known in _CHOICES.items():
        question[key] = next(iter(known))
        if (name := query.get(key, question[key])) in known:
            question[key] = name
        else:
            fault = unknown(key, name, known)
    ordered = {name: example.ordered for name, example in EXAMPLES.items()}
    question["ordered"] = query.get("ordered", str(int(ordered[question["example"]]))) == "1"
    limits = {"mostBytes": MOST_BYTES, "tooLarge": TOO_LARGE}
    settings = {"question": question, "ordered": ordered, "fault": fault, **limits}
    unseen = [dcc.Store("data-settings", data=settings), dcc.Download("data-download")]
    main = html.Main(
        [_panel(question), _results(), *unseen],
        id="data-page",
        className="data",
        disable_n_clicks=True,
        **attributes(data_page="data", data_state="empty"),
    )
    return frame(__name__, main, [export_button("data/exports.js")])


def _panel(question: Json) -> Component:
    def labelled(label: str, control: Component) -> Component:
        return row(label, _HELP[label], control)

    titles = {name: example.title for name, example in EXAMPLES.items()}
    example = select(
        "Example", _EXAMPLE, question["example"], titles, placeholder=_OWN.title, size="sm"
    )
    source = [html.Div(example, className="experiment"), html.Div(id="data-about")]
    swap = html.Button(
        "Swap the two",
        id="data-swap",
        className="button outlined",
        **attributes(aria_label="Swap the two files"),
    )
    own = [
        _upload("any", button("Open your own files", picture="open", look="outlined drop")),
        html.Small("Or drop them here: CSV, TSV, Excel or ODS. The server keeps nothing."),
        html.Small(id="data-template"),
        html.Div([*map(_file_row, _ROLES), swap], id="data-files", className="files", hidden=True),
    ]
    group = labelled("Group", picker("Group", "data-group", "", _POOLED))
    settings = [
        labelled("Model", select("Model", "data-model", question["model"], MODELS)),
        labelled("Loss", select("Loss", "data-loss", question["loss"], LOSSES)),
        html.Div(group, id="data-groups", hidden=True),
        dmc.Switch(
            id="data-ordered",
            label="The choices are ordered",
            checked=question["ordered"],
            size="xs",
        ),
    ]
    region = labelled("Pick out", results.region_picker(PAGE, "panel", "Pick out a region"))
    sections = [
        html.Section(source, className="source"),
        html.Section(own, className="own"),
        html.Section(settings, id="data-models", className="settings"),
        html.Section(region, className="picking"),
    ]
    return html.Aside(sections, className="panel", **attributes(aria_label="Data and model"))


def _upload(role: str, face: Component) -> Component:
    """With no `accept`, since an iPhone greys out files whose extension it does not know."""
    return dcc.Upload(face, id={"data-upload": role}, multiple=role == "any", className="upload")


def _file_row(role: str) -> Component:
    controls = [_upload(role, html.Button(id=f"data-{role}", className="button outlined"))]
    if role == "population":
        controls.append(
            button("Remove the population", "", "close", "bare small", id="data-remove")
        )
    return html.Div(
        [html.Span(_ROLES[role]), html.Div(controls, className="file")], className="row"
    )


def _results() -> Component:
    forget = button("Forget my choices", "", "undo", "outlined", id="data-forget", hidden=True)
    others = html.Details(_folded("others", "Other options", "decisions"))
    reading = [*_folded("taken", "How the files were read"), others, forget]
    return html.Div(
        [
            results.working(PAGE, "results"),
            results.working(PAGE, "download", "Writing the file"),
            html.P(id="data-problem", className="problem", role="alert"),
            html.P(id="data-summary", className="summary", role="status"),
            html.Div(id="data-overview", className="overview"),
            html.Details(reading, id="data-reading", className="reading", hidden=True),
            results.cards(PAGE, TITLES),
        ],
        className="results",
    )


def _folded(name: str, summary: str, look: str = "") -> list[Component]:
    """Its content waits in a store until it is opened: every component slows each update."""
    return [
        html.Summary(summary, id={"fold": name, "part": "summary"}),
        html.Div(id={"fold": name, "part": "content"}, className=look),
        dcc.Store({"fold": name, "part": "store"}),
    ]


def _updates(name: str, data: Any, question: Question) -> Updates:
    """How a part of an answer changes the page, outside its cards."""
    match name:
        case "source":
            return _source(question.example)
        case "reading":
            return _reading(data, question.options)
        case "overview":
            return _overview(data)
        case "stem":
            return [("data-page", {"data-stem": data})]
        case "file":
            return [("data-download", {"data": data})]
        case "problem" if question.want == "results":
            return [("data-problem", {"children": data}), ("data-page", {"data-state": "failed"})]
    return []


def _source(name: str | None) -> Updates:
    example = _OWN if name is None else example_named(name)
    about = [
        html.P(example.about, className="watch-for"),
        html.P(example.credit, className="provenance"),
    ]
    links: list[str | Component] = []
    for role in example.files if name else ():
        link = html.Button(_ROLES[role].lower(), id={"data-template": role}, className="link")
        links += [" and " if links else "As a template, download this example's ", link]
    not_in_link = "Files that you upload are not in the link."
    not_in_link += " It opens the first example." * (name is None)
    look = "data" + " simulated" * example.simulated
    return [
        ("data-about", {"children": about}),
        ("data-template", {"children": links and [*links, "."]}),
        ("data-models", {"hidden": not example.files}),
        ("data-page", {"className": look, "data-not-in-link": not_in_link}),
    ]


def _overview(overview: Json) -> Updates:
    extent, finding = overview["summary"]
    figures = [
        html.Div([html.Dt(name), html.Dd(value)], title=meaning)
        for name, value, meaning in overview["figures"]
    ]
    notes = html.Ul(
        [html.Li(note) for note in overview["notes"]],
        className="notes",
        **attributes(aria_label="What the data cannot tell"),
    )
    return [
        ("data-summary", {"children": [html.Strong(f"{extent}:"), f" {finding}"]}),
        ("data-overview", {"children": [html.Dl(figures, className="figures"), notes]}),
        ("data-problem", {"children": None}),
        ("data-page", {"data-state": "shown"}),
    ]


def _reading(reading: Json, given: dict[str, str]) -> Updates:
    # Doubts come first, and the order keeps its place once it is picked.
    decisions = sorted(
        reading["decisions"], key=lambda it: it["taken"] is not None and it["option"] != "order"
    )
    reasons = [each["reason"] for each in decisions if each["reason"]]
    unsaid = [note for note in reading["notes"] if not any(each in note for each in reasons)]
    taken = [
        html.Div([_preview(**table) for table in reading["previews"]], className="previews"),
        html.Div([_decision(**each) for each in decisions], className="decisions"),
        html.Ul([html.Li(note) for note in unsaid]),
    ]
    noun = next((each["taken"][:-1] for each in decisions if each["option"] == "states"), "region")
    unused = OPTIONS.keys() - {"order", *(each["option"] for each in decisions)}
    options = {name: worded(name, noun) for name in OPTIONS if name in unused}
    others = [
        _decision(
            name,
            option.label,
            given.get(name, ""),
            {"": "Automatic", **option.choices} if option.choices else {},
            option.help,
        )
        for name, option in options.items()
    ]
    groups = _POOLED | {name: name for name in reading["groups"]}
    return [
        ({"fold": "taken", "part": "store"}, {"data": taken}),
        ({"fold": "others", "part": "store"}, {"data": others}),
        ("data-forget", {"hidden": not any(given.values())}),
        ("data-reading", {"hidden": False}),
        (_PICK_OUT, {"aria-label": f"Pick out {'an' if noun == 'answer' else 'a'} {noun}"}),
        ("data-group", {"data": [{"value": key, "label": text} for key, text in groups.items()]}),
        ("data-groups", {"hidden": len(reading["groups"]) < 2}),
    ]


def _decision(
    option: str, label: str, taken: str | None, alternatives: dict[str, str], reason: str
) -> Component:
    """A menu, or without alternatives a text box. `taken` is None for a doubt."""
    id, known = {"data-option": option}, attributes(data_taken=taken or "")
    if option == "order":
        control = _order_picker(label, id, taken, alternatives, known)
    elif alternatives:
        control = picker(label, id, taken, alternatives, placeholder=taken or "Choose…", **known)
    else:
        control = results.text_box(label, id, taken or "", **known)
    look = "decision doubt" if taken is None else "decision"
    look += " order" * (option == "order")
    return html.Div([label, control, html.Small(reason)], className=look, key=option)


def _order_picker(
    label: str, id: Json, taken: str | None, names: dict[str, str], known: Json
) -> Component:
    """The names are picked one by one, and count once all are picked."""
    return dmc.MultiSelect(
        id=id,
        value=items(taken or ""),
        data=[{"value": key, "label": text} for key, text in names.items()],
        description="Pick them all, from one end of the scale to the other.",
        placeholder=None if taken else "Choose…",
        hidePickedOptions=True,
        clearable=True,
        comboboxProps={"keepMounted": False},
        size="xs",
        **attributes(aria_label=label) | known,
    )


def _preview(name: str, row_numbers: list[int], cells: list[list[list[str]]]) -> Component:
    def cell(text: str, role: str) -> Component:
        return html.Td(text, className=f"as-{role}", title=f"{text} ({role})")

    rows = [
        html.Tr([html.Th(number, scope="row"), *(cell(*each) for each in line)])
        for number, line in zip(row_numbers, cells, strict=True)
    ]
    roles = dict.fromkeys(role for line in cells for _, role in line)
    key = [html.Span(role, className=f"as-{role}") for role in roles]
    table = results.scroller(f"Preview of {name}", html.Table(html.Tbody(rows)))
    return html.Figure([html.Figcaption([html.Strong(name), *key]), table])


def setup(app: Dash) -> None:
    """Add the callbacks of the page, and those of the cards that lessons show too."""
    jobs = app.server.extensions["data_jobs"] = Jobs(services(app.server).cache)
    results.setup(app, jobs, _updates)

    @app.callback(
        Output("data-download", "data"),
        Input({"data-template": ALL}, "n_clicks"),
        State(_EXAMPLE, "value"),
        prevent_initial_call=True,
    )
    def download_template(clicks: list[int | None], example: str | None) -> Json:
        if not (any(clicks) and example):
            raise PreventUpdate
        if not (file := example_files(example)[ctx.triggered_id["data-template"] == "population"]):
            raise PreventUpdate
        content = f'"{EXAMPLES[example].credit}"\n{file.content.decode()}'
        return {"filename": file.name, "content": content}

    def on(function: str, *arguments: Input | State) -> None:
        """These run in the browser, so that the files travel only for a fit."""
        source = script("data/panel.js", function)
        app.clientside_callback(source, *arguments, prevent_initial_call=True)

    upload, option = {"data-upload": MATCH}, {"data-option": MATCH}
    menus = [Input(f"data-{name}", "value") for name in ("model", "loss", "group")]
    app.clientside_callback(
        script("data/panel.js", "start"),
        Output("message", "data", allow_duplicate=True),
        Input("data-settings", "data"),
        prevent_initial_call="initial_duplicate",
    )
    app.clientside_callback(
        script("data/panel.js", "unfold"),
        Output({"fold": MATCH, "part": "content"}, "children"),
        Input({"fold": MATCH, "part": "store"}, "data"),
        Input({"fold": MATCH, "part": "summary"}, "n_clicks"),
        State({"fold": MATCH, "part": "summary"}, "id"),
        prevent_initial_call=True,
    )
    on("edit", Input(_EXAMPLE, "value"), *menus, Input("data-ordered", "checked"))
    on("take", Input(upload, "contents"), State(upload, "filename"), State(upload, "id"))
    on("swap", Input("data-swap", "n_clicks"))
    on("removePopulation", Input("data-remove", "n_clicks"))
    on("decide", Input(option, "value"), State(option, "data-taken"), State(option, "id"))
    on("forgetDecisions", Input("data-forget", "n_clicks"))


dash.register_page(
    __name__, path="/data", name="Data", title="Data · Social Field", order=3, setup=setup
)
