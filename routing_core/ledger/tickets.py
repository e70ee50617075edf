"""Match one tank's tickets to its planned deliveries."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from routing_core.ledger.doubts import Doubts
from routing_core.ledger.entries import (
    CLOCKS_DIFFER,
    FAR_OFF,
    OFF_SCHEDULE,
    UNLOADING,
    Doubt,
    Planned,
    Unloading,
)
from routing_core.ledger.sales import local_date
from routing_core.model import TicketRow

_MOST_EXTRA = 1.1  # times the planned litres: tickets that add up to more are not parts of one delivery


def could_be(planned: Planned, at: dt.datetime, litres: float) -> bool:
    """Return whether fuel that came at this moment is not too early to be a planned delivery's.

    Before its trip is due to load, only most of its litres can show that the tanker has left early.
    """
    if at >= planned.route.load:
        return True
    return at >= planned.stop.unload - OFF_SCHEDULE and litres >= planned.litres / 2


def match_tickets(
    tickets: Sequence[TicketRow],
    planned: Sequence[Planned],
    by_id: Mapping[str, Planned],
    until: dt.datetime,
    say: Doubts,
) -> tuple[list[Unloading], list[Doubt]]:
    """Return what the tickets confirm, and the doubts. `by_id` holds the deliveries of every tank."""
    doubts, loose = list[Doubt](), list[TicketRow]()
    own: dict[str, list[TicketRow]] = {}
    for ticket in sorted(tickets, key=lambda ticket: ticket.delivered_at):
        named = by_id.get((ticket.delivery_id or "").strip().upper())
        # A failure may be known ahead of its time.
        if ticket.litres and ticket.delivered_at > until + CLOCKS_DIFFER:
            doubts.append(say.future_ticket(ticket))
        elif named and named.key[1:] == say.tank:
            own.setdefault(named.delivery_id, []).append(ticket)
        else:
            loose.append(ticket)
            doubts += [say.wrong_id(ticket, named)] if named else []
    for ticket, delivery in _nearest_first(loose, planned):
        if ticket in loose and delivery.delivery_id not in own:
            own[delivery.delivery_id] = [ticket]
            loose.remove(ticket)
    unloadings = []
    for delivery_id, group in own.items():
        delivery = by_id[delivery_id]
        for ticket in [ticket for ticket in loose if _goes_with(ticket, group, delivery)]:
            group.append(ticket)
            loose.remove(ticket)
        counted = _without_repeats(group, delivery)
        doubts += [say.repeated(ticket) for ticket in group if ticket.litres and ticket not in counted]
        unloadings.append(_joined(counted or group, delivery))
        if 0 < unloadings[-1].litres < delivery.litres / 2 and not any(row.delivery_id for row in group):
            doubts.append(say.guessed(group[0], delivery))
    for ticket in loose:
        key = local_date(ticket.delivered_at, say.zone), *say.tank
        unloadings.append(Unloading.timed(key, ticket.delivered_at, ticket.litres, None))
    return [replace(unloading, has_ticket=True) for unloading in unloadings], doubts


def _nearest_first(
    tickets: Sequence[TicketRow], planned: Sequence[Planned]
) -> Iterator[tuple[TicketRow, Planned]]:
    """Yield each ticket with each delivery that it can be. A delivery prefers a ticket of about its size."""
    pairs = [
        (0 < ticket.litres < delivery.litres / 2, gap, number, other)
        for number, ticket in enumerate(tickets)
        for other, delivery in enumerate(planned)
        if (gap := abs(ticket.delivered_at - delivery.stop.unload)) <= FAR_OFF
        and (not ticket.litres or could_be(delivery, ticket.delivered_at, ticket.litres))
    ]
    return iter([(tickets[number], planned[other]) for *_, number, other in sorted(pairs)])


def _goes_with(ticket: TicketRow, group: Sequence[TicketRow], delivery: Planned) -> bool:
    """Return whether a ticket is for another compartment of the same unloading, or is a repeat."""
    near = [other for other in group if abs(other.delivered_at - ticket.delivered_at) <= UNLOADING]
    fits = ticket.litres + sum(other.litres for other in group) <= _MOST_EXTRA * delivery.litres
    return bool(near) and (fits or any(other.litres == ticket.litres for other in near))


def _without_repeats(group: Sequence[TicketRow], delivery: Planned) -> list[TicketRow]:
    """Return the tickets with litres, less the earlier ones of those that add up to far too much."""
    counted = sorted((ticket for ticket in group if ticket.litres), key=lambda ticket: ticket.delivered_at)
    while len(counted) > 1 and sum(ticket.litres for ticket in counted) > _MOST_EXTRA * delivery.litres:
        del counted[0]
    return counted


def _joined(tickets: Sequence[TicketRow], delivery: Planned) -> Unloading:
    times = [ticket.delivered_at for ticket in tickets]
    whole = Unloading.timed(delivery.key, min(times), sum(ticket.litres for ticket in tickets), delivery)
    return replace(whole, latest=max(times) + UNLOADING)
