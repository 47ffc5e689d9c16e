"""`socialfield presets`."""

import typer


def presets() -> None:
    """List the scenarios that can be run by name."""
    from socialfield.formats.presets import ALL_PRESETS

    width = max(map(len, ALL_PRESETS))
    for name, preset in ALL_PRESETS.items():
        figure = f" (figure {preset.figure} of the paper)" if preset.figure else ""
        typer.echo(f"{name:{width}}  {preset.title}{figure}")
