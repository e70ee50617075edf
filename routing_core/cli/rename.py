"""`fuelroute rename`: change an id without losing what was driven under it."""

from enum import StrEnum
from typing import Annotated

import typer

from routing_core.report import printable


class Kind(StrEnum):
    STATION = "station"
    TERMINAL = "terminal"
    VEHICLE = "vehicle"


def rename(
    kind: Annotated[Kind, typer.Argument(help="What to rename.")],
    old: Annotated[str, typer.Argument(help="Its id so far.")],
    new: Annotated[str, typer.Argument(help="Its id from now on.")],
) -> None:
    """Give a station, terminal or vehicle a new id. Its trips, locks and deliveries follow it.

    If a reload has already brought the new id, this says which old one it continues.
    """
    from routing_core.runtime import open_database
    from routing_core.store import rename as rename_id

    with open_database() as database:
        in_input = rename_id(database, kind.value, old, new)
    done = (
        f"Renamed {kind} {old} to {new}." if in_input else f"The trips of {kind} {old} now count for {new}."
    )
    print(printable(done))
