"""Change an id so that the plans already published follow it."""

from collections import defaultdict
from typing import Any, Literal

from sqlalchemy import Connection, CursorResult, text

from routing_core.intake import compartments_of, quoted
from routing_core.model import MAX_ID_LENGTH, Fault, InputError, ShiftRow
from routing_core.store.database import Database, Turn

Kind = Literal["terminal", "station", "vehicle"]

_TABLES = {"terminal": "terminals", "station": "stations", "vehicle": "shifts"}
_TAKEN = """(
    SELECT station_id, product FROM fuelroute.tanks
    UNION SELECT station_id, product FROM fuelroute.product_demands
) AS taken"""
_LAST_READ = """(
    SELECT DISTINCT station_id, product FROM fuelroute.readings
    WHERE measured_at > (SELECT least(max(measured_at), now()) - interval '7 days' FROM fuelroute.readings)
) AS last_read"""


class Renames:
    """A product is renamed station by station, and in any letter case."""

    def __init__(self, rows: list[tuple[int, str, str, str, str | None]]) -> None:
        self._by_id: dict[tuple[str, str, str | None], list[tuple[int, str]]] = defaultdict(list)
        for rename_id, kind, old_id, present_id, station_id in sorted(rows):
            self._by_id[kind, old_id, station_id].append((rename_id, present_id))
        self.has_products = any(kind == "product" for kind, _, _ in self._by_id)

    def present(self, kind: str, old_id: str, since: int, station_id: str | None = None) -> str:
        """Return what an id is now, that was right after rename number `since`."""
        name = " ".join(old_id.lower().split()) if kind == "product" else old_id
        return next(
            (new for number, new in self._by_id.get((kind, name, station_id), ()) if number > since), old_id
        )


def read_renames(connection: Connection) -> Renames:
    query = text("SELECT rename_id, kind, old_id, present_id, station_id FROM fuelroute.renames")
    return Renames([tuple(row) for row in connection.execute(query)])


def last_rename(connection: Connection) -> int:
    return int(connection.scalar(text("SELECT coalesce(max(rename_id), 0) FROM fuelroute.renames")))


def rename(db: Database, kind: Kind, old: str, new: str) -> bool:
    """Rename in the input and for the plans. Return False if the input already had the new id alone."""
    _check_new_id(old, new)
    table, column = f"fuelroute.{_TABLES[kind]}", f"{kind}_id"
    with db.writing(Turn.PUBLISH) as connection:

        def execute(statement: str) -> CursorResult[Any]:
            return connection.execute(text(statement), {"kind": kind, "old": old, "new": new})

        def exists(rows: str) -> bool:
            return bool(execute(f"SELECT EXISTS (SELECT FROM {rows})").scalar_one())

        in_input, taken = (exists(f"{table} WHERE {column} = :{name}") for name in ("old", "new"))
        records = ["schedule_stops", *(("readings", "untimed_stocks") if kind == "station" else ())]
        if not in_input and not (
            taken and any(exists(f"fuelroute.{name} WHERE {column} = :old") for name in records)
        ):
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


def rename_product(db: Database, old: str, new: str, station_id: str | None = None) -> bool:
    """Rename a product at one station or everywhere. Return False if the input had the new name already."""
    _check_new_id(old, new)
    with db.writing(Turn.PUBLISH) as connection:

        def stations(rows: str, name: str) -> set[str]:
            query = text(f"""
                SELECT station_id FROM {rows} WHERE station_id = coalesce(:station_id, station_id)
                AND fuelroute.folded(coalesce(product, '')) = fuelroute.folded(:name)
            """)
            return set(connection.scalars(query, {"name": name, "station_id": station_id}))

        had, has = stations(_TAKEN, old), stations(_TAKEN, new)
        continued = has & (
            stations("fuelroute.schedule_deliveries", old) | stations("fuelroute.untimed_stocks", old)
        )
        continued |= has & stations(_LAST_READ, old)
        if not had and not continued:
            where = f" at {quoted(station_id)}" if station_id else ""
            raise InputError(
                Fault(f"there is no product {quoted(old)}{where}", "Give the name as it is stored.")
            )
        if old.lower().split() == new.lower().split():
            raise InputError(
                Fault("a product's letter case does not matter", "Just load it as you want it spelt.")
            )
        if both := sorted(had & has):
            message = f"{quoted(both[0])} has both {quoted(old)} and {quoted(new)}"
            raise InputError(Fault(message, "Choose a name that it does not have."))
        values = {"old": old, "new": new}
        others = sorted((had | continued) - stations("fuelroute.tanks", old))
        statement = """
            UPDATE fuelroute.tanks SET product = :new
            WHERE fuelroute.folded(product) = fuelroute.folded(:old)
              AND station_id = coalesce(:own, station_id)
        """
        connection.execute(text(statement), {**values, "own": station_id})  # its trigger records the rename
        statement = (
            "SELECT fuelroute.record_product_rename(id, :old, :new) FROM unnest(CAST(:ids AS text[])) AS id"
        )
        connection.execute(text(statement), {**values, "ids": others})
        if station_id is None:
            connection.execute(
                text("SELECT fuelroute.rename_in_input('product', :old, :new, NULL, '{}')"), values
            )
            _rename_compartments(connection, old, new)
    return bool(had)


def _rename_compartments(connection: Connection, old: str, new: str) -> None:
    query = text("SELECT DISTINCT compartments FROM fuelroute.shifts WHERE compartments LIKE '%:%'")
    for before in connection.scalars(query).all():
        parts = compartments_of(ShiftRow("", "", 0, compartments=before))
        names = [new if part.product.casefold() == old.casefold() else part.product for part in parts]
        if names != [part.product for part in parts]:
            after = " ".join(
                f'"{name}":' * bool(name) + f"{part.litres:.10g}"
                for name, part in zip(names, parts, strict=True)
            )
            statement = text("UPDATE fuelroute.shifts SET compartments = :after WHERE compartments = :before")
            connection.execute(statement, {"before": before, "after": after})


def _check_new_id(old: str, new: str) -> None:
    if not new or new != new.strip() or len(new) > MAX_ID_LENGTH or new == old:
        cure = f"Give another, of 1 to {MAX_ID_LENGTH} characters with no space at either end."
        raise InputError(Fault(f"the new id cannot be {quoted(new)}", cure))


def _clash(kind: Kind, in_input: bool) -> str:
    """The rows which show that the new id is something else's."""
    if kind != "vehicle":
        places = "SELECT station_id FROM fuelroute.stations UNION SELECT terminal_id FROM fuelroute.terminals"
        places += " UNION SELECT yard_id FROM fuelroute.yards"
        return f"({places}) AS places (id) WHERE id = :new AND {in_input}"
    return """(
        SELECT date FROM fuelroute.shifts WHERE vehicle_id IN (:old, :new)
        GROUP BY date HAVING count(*) > 1
        UNION ALL
        SELECT date FROM fuelroute.schedule_routes WHERE vehicle_id IN (:old, :new)
        GROUP BY date HAVING count(DISTINCT vehicle_id) > 1
    ) AS shared"""
