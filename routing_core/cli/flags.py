"""Arguments and options that several commands share."""

import datetime as dt
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

_FILES = "Only where a file is ambiguous"


def date_option(text: str, *names: str) -> Any:
    return typer.Option(*names, formats=["%Y-%m-%d"], metavar="DATE", help=text)


Input = Annotated[
    Path,
    typer.Argument(metavar="INPUT", help="A folder of CSV files, a workbook, or a Samat or VRPLIB file."),
]
LegsFile = Annotated[Path | None, typer.Option(metavar="FILE", help="The legs of a Samat file.")]
Rounding = Annotated[Literal["round", "dimacs", "exact"], typer.Option(help="Of VRPLIB distances.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help=f"{_FILES}: cp1250, for instance.")]
Decimal = Annotated[Literal["point", "comma"] | None, typer.Option(help=f"{_FILES}: the decimal mark.")]
DateOrder = Annotated[Literal["dmy", "mdy"] | None, typer.Option(help=f"{_FILES}: how to read 01/02/2027.")]
Seconds = Annotated[
    float | None, typer.Option(metavar="S", help="The time for solving [default: 10 to 120, by size].")
]
Seed = Annotated[int, typer.Option(metavar="N", help="The seed of the random choices.")]
Tomorrow = Annotated[dt.datetime | None, date_option("The first day [default: tomorrow].")]
