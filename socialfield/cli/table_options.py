"""A flag for each option of the reader of tables, made from its list."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from socialfield.tables.options import OPTIONS, flag


def with_table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the flags in place of the command's `**options`, which then receives them."""
    signature = inspect.signature(command)
    own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
    flags = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_flag(name)
        )
        for name in OPTIONS
    ]
    vars(command)["__signature__"] = signature.replace(parameters=[*own, *flags])
    command.__annotations__ = {each.name: each.annotation for each in [*own, *flags]}
    return command


def _flag(name: str) -> Any:
    option = OPTIONS[name]
    metavar = "|".join(option.choices) or "TEXT"
    return Annotated[str | None, typer.Option(flag(name), metavar=metavar, help=option.help)]
