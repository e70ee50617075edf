"""Change an id so that the plans already published follow it."""

from collections import defaultdict
from typing import Any, Literal

from sqlalchemy import Connection, CursorResult, text

from routing_core.intake import quoted
from routing_core.model import MAX_ID_LENGTH, Fault, InputError
from routing_core.store.database import Database, Turn

Kind = Literal["terminal", "station", "vehicle"]

_TABLES = {"terminal": "terminals", "station": "stations", "vehicle": "shifts"}


class Renames:
    def __init__(self, rows: list[tuple[int, str, str, str]]) -> None:
        self._by_id: dict[tuple[str, str], list[tuple[int, str]]] = defaultdict(list)
        for rename_id, kind, old_id, present_id in sorted(rows):
            self._by_id[kind, old_id].append((rename_id, present_id))

    def present(self, kind: str, old_id: str, since: int) -> str:
        """What an id is now, that was right after rename number `since`."""
        return next((new for number, new in self._by_id.get((kind, old_id), ()) if number > since), old_id)


def read_renames(connection: Connection) -> Renames:
    query = text("SELECT rename_id, kind, old_id, present_id FROM fuelroute.renames")
    return Renames([tuple(row) for row in connection.execute(query)])


def last_rename(connection: Connection) -> int:
    return int(connection.scalar(text("SELECT coalesce(max(rename_id), 0) FROM fuelroute.renames")))


def rename(db: Database, kind: Kind, old: str, new: str) -> bool:
    """Rename in the input and for the plans. Return False if the input already had the new id alone."""
    if not new or new != new.strip() or len(new) > MAX_ID_LENGTH or new == old:
        cure = f"Give another, of 1 to {MAX_ID_LENGTH} characters with no space at either end."
        raise InputError(Fault(f"the new id cannot be {quoted(new)}", cure))
    table, column = f"fuelroute.{_TABLES[kind]}", f"{kind}_id"
    with db.writing(Turn.PUBLISH) as connection:

        def execute(statement: str) -> CursorResult[Any]:
            return connection.execute(text(statement), {"kind": kind, "old": old, "new": new})

        def exists(rows: str) -> bool:
            return bool(execute(f"SELECT EXISTS (SELECT FROM {rows})").scalar_one())

        in_input, taken = (exists(f"{table} WHERE {column} = :{name}") for name in ("old", "new"))
        if not in_input and not (taken and exists(f"fuelroute.schedule_stops WHERE {column} = :old")):
            raise InputError(Fault(f"there is no {kind} {quoted(old)}", "Give the id as it is stored."))
        if exists(_clash(kind, in_input)):
            raise InputError(Fault(f"{quoted(new)} is already in use", "Choose an id that nothing else has."))
        before = last_rename(connection)
        if kind == "vehicle":
            execute("UPDATE fuelroute.shifts SET tanker_id = :new WHERE tanker_id = :old")
        elif in_input:
            execute("DELETE FROM fuelroute.legs WHERE fetched IS NOT NULL AND :new IN (from_id, to_id)")
            for end in "from_id", "to_id":
                execute(f"UPDATE fuelroute.legs SET {end} = :new WHERE {end} = :old")
        execute(f"UPDATE {table} SET {column} = :new WHERE {column} = :old")
        if last_rename(connection) == before:  # else the table's trigger has recorded it
            execute("SELECT fuelroute.record_rename(:kind, :old, :new)")
    return in_input


def _clash(kind: Kind, in_input: bool) -> str:
    """The rows which show that the new id is something else's."""
    if kind != "vehicle":
        places = "SELECT station_id FROM fuelroute.stations UNION SELECT terminal_id FROM fuelroute.terminals"
        return f"({places}) AS places (id) WHERE id = :new AND {in_input}"
    return """(
        SELECT date FROM fuelroute.shifts WHERE vehicle_id IN (:old, :new)
        GROUP BY date HAVING count(*) > 1
        UNION ALL
        SELECT date FROM fuelroute.schedule_routes WHERE vehicle_id IN (:old, :new)
        GROUP BY date HAVING count(DISTINCT vehicle_id) > 1
    ) AS shared"""
