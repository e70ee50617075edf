"""`fuelroute rename`: change an id without losing what was driven under it."""

from enum import StrEnum
from typing import Annotated, Literal, cast

import typer

from routing_core.model import Fault, InputError
from routing_core.report import printable

IdKind = Literal["station", "terminal", "vehicle"]


class Kind(StrEnum):
    STATION = "station"
    TERMINAL = "terminal"
    VEHICLE = "vehicle"
    PRODUCT = "product"


def rename(
    kind: Annotated[Kind, typer.Argument(help="What to rename.")],
    old: Annotated[str, typer.Argument(help="Its id so far.")],
    new: Annotated[str, typer.Argument(help="Its id from now on.")],
    station: Annotated[
        str | None, typer.Option(metavar="ID", help="Rename a product at this station only.")
    ] = None,
) -> None:
    """Give a station, terminal, vehicle or product a new id. Its trips, readings and tickets follow it.

    If a reload has already brought the new id, this says which old one it continues.
    """
    from routing_core.runtime import open_database
    from routing_core.store import rename as rename_id
    from routing_core.store import rename_product

    if station is not None and kind != Kind.PRODUCT:
        raise InputError(Fault("--station is for renaming a product", "Leave it out."))
    with open_database() as database:
        if kind is Kind.PRODUCT:
            in_input = rename_product(database, old, new, station)
        else:
            in_input = rename_id(database, cast("IdKind", kind.value), old, new)
    done = (
        f"Renamed {kind} {old} to {new}." if in_input else f"The trips of {kind} {old} now count for {new}."
    )
    print(printable(done))
