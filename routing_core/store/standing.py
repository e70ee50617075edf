"""What has been dispatched: the plan that stands for each date, and the locks."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, text

from routing_core.model import Fault, InputError, Route
from routing_core.store.database import Database, Turn
from routing_core.store.routes import read_routes

Lock = tuple[dt.date, str]  # date, vehicle id


@dataclass(frozen=True, slots=True)
class Dispatch:
    """Published plans never change, so their ids are as good as their trips."""

    plan_ids: Mapping[dt.date, int]
    locks: frozenset[Lock]

    def routes(self, connection: Connection) -> list[Route]:
        return read_routes(connection, self.plan_ids)

    def to_json(self) -> dict[str, Any]:
        return {
            "plan_ids": {date.isoformat(): plan_id for date, plan_id in self.plan_ids.items()},
            "locks": sorted((date.isoformat(), vehicle_id) for date, vehicle_id in self.locks),
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Dispatch":
        return cls(
            {dt.date.fromisoformat(date): plan_id for date, plan_id in data["plan_ids"].items()},
            frozenset((dt.date.fromisoformat(date), vehicle_id) for date, vehicle_id in data["locks"]),
        )


def read_dispatch(connection: Connection, first: dt.date, last: dt.date) -> Dispatch:
    """For each date, the latest plan that covers it stands. A replay never displaces what was driven."""
    standing = text("""
        SELECT DISTINCT ON (1) start + day AS date, plan_id
        FROM fuelroute.plans, generate_series(0, days - 1) AS day
        WHERE start <= :last AND start + days > :first AND start + day BETWEEN :first AND :last
        ORDER BY 1, replay, plan_id DESC
    """)
    locks = text("SELECT date, vehicle_id FROM fuelroute.locks WHERE date BETWEEN :first AND :last")
    dates = {"first": first, "last": last}
    return Dispatch(
        {row.date: row.plan_id for row in connection.execute(standing, dates)},
        frozenset((date, vehicle_id) for date, vehicle_id in connection.execute(locks, dates)),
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
    for route in dispatch.routes(connection):
        trips[route.vehicle_id] = trips.get(route.vehicle_id, 0) + 1
    return trips
