"""`socialfield fit`."""

import inspect
import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from socialfield.cli import printable
from socialfield.errors import DataError
from socialfield.output import check_output, writing
from socialfield.tables.options import OPTIONS, flag

if TYPE_CHECKING:
    from socialfield.tables.counts import Counts

_DEFAULT_HORIZON = 20


def _with_table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer a flag for each of `OPTIONS` in place of `**options`, which then receives them."""
    *parameters, rest = inspect.signature(command).parameters.values()
    for name, option in OPTIONS.items():
        metavar = "|".join(option.choices) or "TEXT"
        hint = Annotated[str | None, typer.Option(flag(name), metavar=metavar, help=option.help)]
        parameters += [
            rest.replace(name=name, kind=rest.KEYWORD_ONLY, default=None, annotation=hint)
        ]
    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    return command


@_with_table_options
def fit(
    flows: Annotated[
        Path,
        typer.Argument(
            metavar="FLOWS",
            help="Counts or a list of people, as CSV, xlsx or the like; or an example.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write, as .json.")],
    population: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table of the regions' populations.")
    ] = None,
    model: Annotated[
        Literal["spontaneous", "reduced", "full"],
        typer.Option(help="reduced has one set of distances; full adds imitation and avoidance."),
    ] = "spontaneous",
    loss: Annotated[
        Literal["squares", "poisson"], typer.Option(help="squares is the paper's error function.")
    ] = "squares",
    starts: Annotated[
        int, typer.Option(metavar="NUMBER", help="From how many starts to fit the full model.")
    ] = 8,
    by_group: Annotated[bool, typer.Option("--by-group", help="Also fit each group.")] = False,
    compare: Annotated[
        bool, typer.Option("--compare", help="Compare the models on held-out cells.")
    ] = False,
    ordered: Annotated[
        bool, typer.Option("--ordered", help="The answers form a scale: add its social field.")
    ] = False,
    forecast: Annotated[
        int | None, typer.Option(metavar="PERIODS", help="Run the fitted model forward.")
    ] = None,
    what_if: Annotated[
        list[str] | None,
        typer.Option(metavar="REGION=CHANGE", help="Also forecast with a utility changed."),
    ] = None,
    back_test: Annotated[
        bool, typer.Option("--back-test", help="Predict each period from those before it.")
    ] = False,
    **options: str | None,
) -> None:
    """Fit the model to moves or answers. The options from --direction on say how to read them."""
    import socialfield
    from socialfield.fitting.flows.report import outlook, report, summary

    for source in (flows, population):
        check_output(out, [".json"], source)
    changes = dict(map(_change, what_if or []))
    options["order"] = options["order"] or ("auto" if ordered else None)
    counts = _counts(flows, population, options)
    horizon = _DEFAULT_HORIZON if forecast is None else forecast
    lines = list(counts.notes)

    def reported(group: str | None) -> dict[str, Any]:
        found = socialfield.fit(counts, model=model, loss=loss, group=group, starts=starts)
        extras: dict[str, Any] = {}
        if options["order"]:
            extras["field"] = found.field(counts.order)
        lines.extend(summary(found, group))
        if forecast is not None or changes:
            extras |= outlook(found, horizon, changes)
            lines.extend(f"Forecast: {caveat}" for caveat in [found.society.caveat] if caveat)
        if back_test:
            extras["back_test"] = found.back_test()
        if compare:
            extras["comparison"] = found.compare()
        lines.extend(part.verdict for part in extras.values() if hasattr(part, "verdict"))
        data = {"flows": flows.name, "population": population and population.name}
        return report(found, data=data, **extras)

    data = reported(None)
    if by_group:
        data["groups"] = [reported(group) for group in counts.groups]
    elif len(counts.groups) > 1:
        lines.append(f"The {len(counts.groups)} groups are pooled. --by-group also fits each.")
    with writing(out) as file:
        file.write(json.dumps(data, allow_nan=False).encode())
    for line in [*lines, f"Wrote {out}"]:
        typer.echo(printable(line))


def _counts(flows: Path, population: Path | None, options: dict[str, str | None]) -> "Counts":
    from socialfield.tables.read import read_counts

    if population is None and not flows.exists():
        from socialfield.fitting.examples import EXAMPLES, example_counts
        from socialfield.wording import quoted, suggestion

        if str(flows) in EXAMPLES:
            return example_counts(str(flows), **options)
        if not flows.suffix:
            hint = suggestion(str(flows), EXAMPLES)
            raise DataError(f"There is no file or example called {quoted(str(flows))}. {hint}")
    return read_counts(flows, population, **options)


def _change(setting: str) -> tuple[str, float]:
    region, _, amount = setting.rpartition("=")
    try:
        return region.strip(), float(amount.replace(",", "."))
    except ValueError:
        raise DataError(
            f"--what-if must be REGION=CHANGE, as in Berlin=0.1, not {setting!r}."
        ) from None
