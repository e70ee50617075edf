"""Legs from a road engine. A trigger clears the stamp of a leg whose figures anyone else changes."""

from collections.abc import Iterator, Sequence
from itertools import repeat

from sqlalchemy import Connection, text

from routing_core.roads import Leg, WantedLegs
from routing_core.store.copy import copy_rows
from routing_core.store.database import Database
from routing_core.store.input.reading import hold_input

_SAME_PAIR = "(stored.from_id, stored.to_id) = (incoming.from_id, incoming.to_id)"


def wanted_legs(db: Database, profile: str, refresh: bool = False) -> WantedLegs:
    """Return the legs that the database lacks, or has only for places or a truck that have changed."""
    query = text("""
        SELECT terminal_id, lat, lon FROM fuelroute.terminals
        UNION ALL SELECT yard_id, lat, lon FROM fuelroute.yards
        UNION ALL SELECT station_id, lat, lon FROM fuelroute.stations ORDER BY 1
    """)
    with db.reading() as connection:
        hold_input(connection)
        rows = connection.execute(query)
        places = {place: None if None in (lat, lon) else (lat, lon) for place, lat, lon in rows}
        return WantedLegs(places, _legs(connection), profile, refresh)


def _legs(connection: Connection) -> Iterator[Leg]:
    query = text("""
        SELECT from_id, array_agg(to_id), array_agg(coalesce(km, 0)), array_agg(coalesce(minutes, 0)),
               array_agg(closed), array_agg(fetched)
        FROM fuelroute.legs GROUP BY from_id
    """).execution_options(yield_per=100)
    for from_id, *columns in connection.execute(query):
        yield from map(Leg, repeat(from_id), *columns)


def save_legs(db: Database, legs: Sequence[Leg], removed: Sequence[tuple[str, str]]) -> None:
    """Write and remove fetched legs. Even a statement that changes no row starts a run, so none is made."""
    with db.writing() as connection:
        if removed:
            statement = text(f"""
                DELETE FROM fuelroute.legs stored
                USING unnest(:origins, :destinations) incoming (from_id, to_id)
                WHERE stored.fetched IS NOT NULL AND {_SAME_PAIR}
            """)
            origins, destinations = map(list, zip(*removed, strict=True))
            connection.execute(statement, {"origins": origins, "destinations": destinations})
        if legs:
            _stage(connection, legs)
            connection.exec_driver_sql("""
                INSERT INTO fuelroute.legs AS stored (from_id, to_id, km, minutes, closed, fetched)
                SELECT * FROM incoming ORDER BY from_id, to_id
                ON CONFLICT (from_id, to_id) DO UPDATE SET (km, minutes, closed, fetched)
                    = (excluded.km, excluded.minutes, excluded.closed, excluded.fetched)
                WHERE stored.fetched IS NOT NULL
            """)


def stamp_legs(db: Database, legs: Sequence[Leg]) -> None:
    """Mark legs that were loaded from a file as fetched, where the file says so."""
    unstamped = f"""
        {_SAME_PAIR} AND stored.fetched IS DISTINCT FROM incoming.fetched
        AND (stored.km, stored.minutes, stored.closed)
            IS NOT DISTINCT FROM (incoming.km, incoming.minutes, incoming.closed)
    """
    with db.writing() as connection:
        _stage(connection, legs)
        if connection.scalar(
            text(f"SELECT EXISTS (SELECT FROM fuelroute.legs stored, incoming WHERE {unstamped})")
        ):
            connection.exec_driver_sql(
                f"UPDATE fuelroute.legs stored SET fetched = incoming.fetched FROM incoming WHERE {unstamped}"
            )


def _stage(connection: Connection, legs: Sequence[Leg]) -> None:
    connection.exec_driver_sql(f"""
        CREATE TEMPORARY TABLE incoming ON COMMIT DROP AS
        SELECT {", ".join(Leg._fields)} FROM fuelroute.legs LIMIT 0
    """)
    rows = ((*leg[:2], None, None, *leg[4:]) if leg[2:5] == (0, 0, True) else leg for leg in legs)
    copy_rows(connection, "incoming", Leg._fields, rows)
    connection.exec_driver_sql("ANALYZE incoming")


def write_road_notes(db: Database, snapshot_id: int, notes: Sequence[str]) -> None:
    statement = text("UPDATE fuelroute.runs SET road_notes = :notes WHERE snapshot_id = :id")
    with db.writing() as connection:
        connection.execute(statement, {"notes": list(notes), "id": snapshot_id})


def read_road_notes(connection: Connection, snapshot_id: int) -> list[str]:
    query = text("SELECT unnest(road_notes) FROM fuelroute.runs WHERE snapshot_id = :id")
    return list(connection.scalars(query, {"id": snapshot_id}))
