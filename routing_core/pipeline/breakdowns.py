"""Record that a tanker is off the road, with all that follows from it."""

import datetime as dt
from typing import NamedTuple

from routing_core.dispatch import Situation
from routing_core.edits import TakeOffRoad
from routing_core.intake import Roster
from routing_core.ledger import Planned, Status, local_date
from routing_core.model import Breakdown, TicketRow, moment
from routing_core.pipeline.run import NOTICE
from routing_core.pipeline.snapshotting import Request, read_situation
from routing_core.store import Connection, Database, Turn, add_tickets, change_locks, write_breakdown


class Down(NamedTuple):
    """What a breakdown came to."""

    breakdown: Breakdown
    failed: list[Planned]
    unlocked: list[tuple[dt.date, str]]


def take_off_road(db: Database, edit: TakeOffRoad, now: dt.datetime | None = None) -> Down:
    """Record a breakdown. The next run plans without the tanker."""
    with db.writing(Turn.PUBLISH) as connection:
        situation = read_situation(
            connection, Request("manual", None, None, None, 0, now or dt.datetime.now(dt.UTC))
        )
        rows = [row for row in situation.tables.shifts if row.max_trips]
        date = local_date(edit.since, situation.zone)
        # On that date the vehicle drives the tanker of its dated row, if it has one.
        dated = [row for row in rows if (row.vehicle_id, row.date) == (edit.vehicle_id, date)]
        usual = [row for row in rows if (row.vehicle_id, row.date) == (edit.vehicle_id, None)]
        breakdown = edit.breakdown(
            {(row.vehicle_id, row.tanker_id or row.vehicle_id) for row in dated or usual or rows}
        )
        return record_breakdown(connection, situation, breakdown)


def record_breakdown(connection: Connection, situation: Situation, breakdown: Breakdown) -> Down:
    """Store a breakdown, fail the deliveries that it stops, and lift its tanker's locks."""
    write_breakdown(connection, breakdown)
    failed, locks = _undelivered(situation, breakdown), situation.dispatch.locks
    tickets = []
    for number, planned in enumerate(failed):
        # A ticket's time tells it from the station's others, and may not lie ahead.
        at = min(planned.stop.unload, situation.now - dt.timedelta(milliseconds=number))
        tickets.append(TicketRow(planned.key[1], at, 0.0, planned.key[2], planned.delivery_id))
    add_tickets(connection, tickets)
    lifted = sorted(lock for lock in locks if _is_in_the_way(situation, breakdown, *lock))
    change_locks(connection, locks, locks.difference(lifted))
    return Down(breakdown, failed, lifted)


def _undelivered(situation: Situation, breakdown: Breakdown) -> list[Planned]:
    """Return the deliveries of which nothing is known, and which the tanker had not begun.

    A trip of today or later that it had not loaded is left to the re-plan, which takes it away whole.
    """
    gone_by = min(breakdown.since, situation.now + NOTICE)
    trip_ids = {
        route.trip_id
        for trip in situation.trips
        for route in [trip.route]
        if (trip.tanker_id or route.vehicle_id) == breakdown.tanker_id
        and breakdown.overlaps(route.load, route.back)
        and (route.load < gone_by or route.date < situation.today)
    }
    return [
        one.planned
        for own in situation.ledger.unloadings.values()
        for one in own
        if one.planned
        and one.status == Status.ASSUMED
        and one.planned.route.trip_id in trip_ids
        and one.planned.stop.unload >= breakdown.since
    ]


def _is_in_the_way(situation: Situation, breakdown: Breakdown, date: dt.date, vehicle_id: str) -> bool:
    roster, key = Roster(situation.tables, date, 1, situation.zone), (0, vehicle_id)
    if roster.tankers.get(key) != breakdown.tanker_id:
        return False
    shift = roster.stated[key]
    start, end = (moment(date, minutes, situation.zone) for minutes in (shift.start, min(shift.end, 48 * 60)))
    backs = [
        trip.route.back
        for trip in situation.trips
        if (trip.route.date, trip.route.vehicle_id) == (date, vehicle_id)
    ]
    return breakdown.overlaps(start, max(backs, default=min(end, start + dt.timedelta(1))))
