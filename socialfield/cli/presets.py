"""`socialfield presets`."""

import typer


def presets() -> None:
    """List the scenarios that can be run by name."""
    from socialfield.scenario.presets import PRESETS

    width = max(map(len, PRESETS))
    for name, preset in PRESETS.items():
        typer.echo(f"{name:{width}}  {preset.title} (figure {preset.figure} of the paper)")
