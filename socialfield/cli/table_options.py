"""The options that say how tables are read. Each is named as the keyword of `read_counts`."""

from typing import Annotated, Any

import typer

from socialfield.fitting.reading.options import OPTIONS, flag


def _option(name: str) -> Any:
    option = OPTIONS[name]
    table = "population" if name.startswith("population") else "tables"
    return typer.Option(
        flag(name),
        metavar="|".join(option.choices) or "TEXT",
        help=option.help,
        rich_help_panel=f"Reading the {table}",
    )


Direction = Annotated[str | None, _option("direction")]
Absent = Annotated[str | None, _option("absent")]
Blank = Annotated[str | None, _option("blank")]
Dash = Annotated[str | None, _option("dash")]
Diagonal = Annotated[str | None, _option("diagonal")]
Totals = Annotated[str | None, _option("totals")]
Repeats = Annotated[str | None, _option("repeats")]
Origin = Annotated[str | None, _option("origin")]
Destination = Annotated[str | None, _option("destination")]
Count = Annotated[str | None, _option("count")]
Period = Annotated[str | None, _option("period")]
Group = Annotated[str | None, _option("group")]
Select = Annotated[str | None, _option("select")]
Exclude = Annotated[str | None, _option("exclude")]
Rename = Annotated[str | None, _option("rename")]
Sheet = Annotated[str | None, _option("sheet")]
Decimal = Annotated[str | None, _option("decimal")]
Encoding = Annotated[str | None, _option("encoding")]
PopulationColumn = Annotated[str | None, _option("population_column")]
PopulationRegion = Annotated[str | None, _option("population_region")]
PopulationPeriod = Annotated[str | None, _option("population_period")]
PopulationGroup = Annotated[str | None, _option("population_group")]
PopulationSelect = Annotated[str | None, _option("population_select")]
PopulationDate = Annotated[str | None, _option("population_date")]
PopulationSheet = Annotated[str | None, _option("population_sheet")]
PopulationDecimal = Annotated[str | None, _option("population_decimal")]
PopulationEncoding = Annotated[str | None, _option("population_encoding")]
