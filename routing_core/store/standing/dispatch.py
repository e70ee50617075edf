"""What has been dispatched: the plan that stands for each date, the locks, and what was delivered."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, text

from routing_core.intake import LoadedFuel
from routing_core.model import Breakdown, DeliveryRow, Fault, InputError, Pin, TicketRow
from routing_core.store.database import Database, Turn
from routing_core.store.input import last_rename, read_deliveries, read_renames, read_tickets
from routing_core.store.standing.loaded import read_loaded_for_allowances
from routing_core.store.standing.overrules import read_breakdowns, read_pins
from routing_core.store.standing.routes import StoredTrip, read_trips

Lock = tuple[dt.date, str]  # date, vehicle id


@dataclass(frozen=True, slots=True)
class Dispatch:
    """Published plans never change, so their ids are as good as their trips."""

    plan_ids: Mapping[dt.date, int]
    locks: frozenset[Lock]
    deliveries: tuple[DeliveryRow, ...]
    last_rename: int
    tickets: tuple[TicketRow, ...] = ()
    pins: frozenset[Pin] = frozenset()
    breakdowns: frozenset[Breakdown] = frozenset()
    loaded: tuple[LoadedFuel, ...] = ()  # on the dates before those of `plan_ids`, if there are allowances

    def trips(self, connection: Connection) -> list[StoredTrip]:
        return read_trips(connection, self.plan_ids, read_renames(connection))

    def to_json(self) -> dict[str, Any]:
        return {
            "plan_ids": {date.isoformat(): plan_id for date, plan_id in self.plan_ids.items()},
            "locks": sorted((date.isoformat(), vehicle_id) for date, vehicle_id in self.locks),
            "deliveries": [
                (
                    str(row.date),
                    row.station_id,
                    row.litres,
                    row.product,
                    row.delivered_at and str(row.delivered_at),
                )
                for row in self.deliveries
            ],
            "last_rename": self.last_rename,
            "loaded": [(str(date), *others) for date, *others in self.loaded],
            "tickets": [
                (row.station_id, str(row.delivered_at), row.litres, row.product, row.delivery_id)
                for row in self.tickets
            ],
            "pins": [(*map(str, pin.key), pin.litres) for pin in self.pins],
            "breakdowns": [
                (one.tanker_id, str(one.since), one.until and str(one.until)) for one in self.breakdowns
            ],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Dispatch":
        return cls(
            {dt.date.fromisoformat(date): plan_id for date, plan_id in data["plan_ids"].items()},
            frozenset((dt.date.fromisoformat(date), vehicle_id) for date, vehicle_id in data["locks"]),
            tuple(
                DeliveryRow(
                    dt.date.fromisoformat(date),
                    station_id,
                    litres,
                    product,
                    at and dt.datetime.fromisoformat(at),
                )
                for date, station_id, litres, product, at in data.get("deliveries", ())
            ),
            data.get("last_rename", 0),
            tuple(
                TicketRow(station_id, dt.datetime.fromisoformat(at), *others)
                for station_id, at, *others in data.get("tickets", ())
            ),
            frozenset(
                Pin(dt.date.fromisoformat(date), station_id, product, dt.date.fromisoformat(on), *others)
                for date, station_id, product, on, *others in data.get("pins", ())
            ),
            frozenset(
                Breakdown(name, dt.datetime.fromisoformat(since), until and dt.datetime.fromisoformat(until))
                for name, since, until in data.get("breakdowns", ())
            ),
            tuple(
                LoadedFuel(dt.date.fromisoformat(date), *others) for date, *others in data.get("loaded", ())
            ),
        )


def standing_plans(connection: Connection, first: dt.date, last: dt.date = dt.date.max) -> dict[dt.date, int]:
    """For each date, the latest plan that covers it stands. A replay never displaces what was driven.

    This is the view `schedule_days`, but spares the plans of other dates.
    """
    query = text("""
        SELECT DISTINCT ON (1) start + day AS date, plan_id
        FROM fuelroute.plans, generate_series(-lead_days, days - 1) AS day
        WHERE start - lead_days <= :last AND start + days > :first AND start + day BETWEEN :first AND :last
        ORDER BY 1, replay, plan_id DESC
    """)
    return {row.date: row.plan_id for row in connection.execute(query, {"first": first, "last": last})}


def read_dispatch(connection: Connection, first: dt.date, last: dt.date) -> Dispatch:
    locks = text("SELECT date, vehicle_id FROM fuelroute.locks WHERE date BETWEEN :first AND :last")
    # With those of any later date, since a ticket that is dated in the future needs an alert.
    tickets = read_tickets(connection, dt.datetime.combine(first, dt.time(), dt.UTC))
    loaded = read_loaded_for_allowances(connection, first)
    pins, breakdowns = read_pins(connection, first, last), read_breakdowns(connection, first)
    return Dispatch(
        standing_plans(connection, first, last),
        frozenset(
            (row.date, row.vehicle_id) for row in connection.execute(locks, {"first": first, "last": last})
        ),
        read_deliveries(connection, first, last),
        last_rename(connection),  # read last: if it is unchanged, no rename came between the other queries
        tickets,
        pins,
        breakdowns,
        loaded,
    )


def lock(db: Database, date: dt.date, vehicle_id: str | None = None) -> dict[str, int]:
    """Lock one vehicle's shift on a date, or all. Return how many trips each of those vehicles keeps."""
    with db.writing(Turn.PUBLISH) as connection:
        trips = _trips_by_vehicle(connection, date)
        if vehicle_id is not None:
            if vehicle_id not in trips:
                known = ", ".join(sorted(trips)[:10]) + (", …" if len(trips) > 10 else "")
                cure = f"The vehicles of that day are: {known or 'none'}."
                raise InputError(Fault(f"vehicle {vehicle_id} has no trip and no shift on {date}", cure))
            trips = {vehicle_id: trips[vehicle_id]}
        statement = text("""
            INSERT INTO fuelroute.locks (date, vehicle_id) SELECT :date, unnest(CAST(:vehicle_ids AS text[]))
            ON CONFLICT DO NOTHING
        """)
        connection.execute(statement, {"date": date, "vehicle_ids": list(trips)})
    return trips


def unlock(db: Database, date: dt.date, vehicle_id: str | None = None) -> list[str]:
    """Lift one vehicle's lock on a date, or all. Return the vehicles that were locked."""
    statement = text("""
        DELETE FROM fuelroute.locks WHERE date = :date AND vehicle_id = coalesce(:vehicle_id, vehicle_id)
        RETURNING vehicle_id
    """)
    with db.writing(Turn.PUBLISH) as connection:
        return list(connection.scalars(statement, {"date": date, "vehicle_id": vehicle_id}))


def _trips_by_vehicle(connection: Connection, date: dt.date) -> dict[str, int]:
    dispatch = read_dispatch(connection, date, date)
    if not dispatch.plan_ids:
        cure = f"Make one first, with `fuelroute plan --start {date}`."
        raise InputError(Fault(f"no plan covers {date}, so there is nothing to lock", cure))
    query = text("SELECT vehicle_id FROM fuelroute.shifts WHERE date = :date OR date IS NULL")
    trips = dict.fromkeys(connection.scalars(query, {"date": date}), 0)
    for trip in dispatch.trips(connection):
        trips[trip.route.vehicle_id] = trips.get(trip.route.vehicle_id, 0) + 1
    return trips
