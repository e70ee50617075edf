"""The wording of each thing that the ledger cannot reconcile. Times are local."""

import datetime as dt
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from routing_core.ledger.entries import Doubt, Planned, Reading, Unloading
from routing_core.model import TankKey, TicketRow, litres_text, tank_text


@dataclass(frozen=True, slots=True)
class Doubts:
    """Makes the doubts about one tank."""

    tank: TankKey
    zone: str

    def future_reading(self, reading: Reading, alone: bool) -> Doubt:
        taken = "There is no other, so it is taken for the level at the start" if alone else "It is set aside"
        detail = f"{self._reading(reading)} is in the future. {taken}. Correct its date, or delete it."
        return self._doubt("future_reading", reading.at, reading.at, detail)

    def above_capacity(self, reading: Reading, capacity: float) -> Doubt:
        detail = (
            f"{self._reading(reading)} is above its capacity of {_litres(capacity)}. It is taken as it is, "
            "and leaves no room until the level has fallen. Check the gauge and capacity_litres."
        )
        return self._doubt("above_capacity", reading.at, self._time(reading.at)[:10], detail)

    def jump(self, reading: Reading, litres: float) -> Doubt:
        kind, side, cure = (
            ("rise", "more", "If fuel was delivered, enter its ticket. If not, check the gauge.")
            if litres > 0
            else ("fall", "less", "Check the gauge, the forecast, and that the tank does not leak.")
        )
        detail = (
            f"{self._reading(reading)} is {_litres(abs(litres))} {side} than its sales and deliveries "
            f"explain. The reading counts. {cure}"
        )
        return self._doubt(kind, reading.at, self._time(reading.at)[:10], detail)

    def overdue(self, reading: Reading, unloading: Unloading) -> Doubt:
        detail = (
            f"{self._reading(reading)} does not show {self._delivery(unloading)}. That counts as still to "
            "come, so no other tanker is sent. If it has failed, enter a ticket of 0 litres."
        )
        return self._doubt("overdue", reading.at, _about(unloading), detail)

    def missed(self, reading: Reading, unloading: Unloading, seen_litres: float) -> Doubt:
        shown = f"only about {_litres(seen_litres)} of" if seen_litres else "nothing of"
        detail = (
            f"{self._reading(reading)} shows {shown} {self._delivery(unloading)}, and no more is counted "
            "on. Enter its ticket, and see that the tanker is not still on its way."
        )
        return self._doubt("missed", reading.at, _about(unloading), detail)

    def contradicted(self, reading: Reading, unloading: Unloading) -> Doubt:
        detail = (
            f"{self._reading(reading)} does not agree with the {_litres(unloading.litres)} reported for "
            f"{self._time(unloading.at)}. The reading counts. Check the report's time and litres, and the "
            "gauge."
        )
        return self._doubt("contradicted", reading.at, _about(unloading), detail)

    def overflow(self, unloading: Unloading, refused_litres: float) -> Doubt:
        detail = (
            f"{self._delivery(unloading)} is {_litres(refused_litres)} more than there is room for. It "
            "counts as filling the tank. Warn the driver if there is time, and measure the tank again."
        )
        return self._doubt("overflow", unloading.at, _about(unloading), detail)

    def future_ticket(self, ticket: TicketRow) -> Doubt:
        detail = f"{self._ticket(ticket)} is in the future, and is set aside. Correct its date, or delete it."
        return self._doubt("future_ticket", ticket.delivered_at, ticket.delivered_at, detail)

    def wrong_id(self, ticket: TicketRow, named: Planned) -> Doubt:
        detail = (
            f"{self._ticket(ticket)} names {named.delivery_id}, which is for {tank_text(named.key[1:])}. It "
            "counts here. Correct the id, the station or the product."
        )
        return self._doubt("wrong_id", ticket.delivered_at, ticket.delivered_at, detail)

    def repeated(self, ticket: TicketRow) -> Doubt:
        detail = (
            f"{self._ticket(ticket)} seems to repeat another, and does not count. Delete the one that is "
            "wrong."
        )
        return self._doubt("repeated_ticket", ticket.delivered_at, ticket.delivered_at, detail)

    def guessed(self, ticket: TicketRow, planned: Planned) -> Doubt:
        detail = (
            f"{self._ticket(ticket)} is taken for {self._delivery(Unloading.assumed(planned))}, which is "
            "much larger. If that is right, give the ticket this delivery_id. If not, enter the other's "
            "ticket too."
        )
        return self._doubt("guessed_ticket", ticket.delivered_at, planned.delivery_id, detail)

    def unknown_tank(self, what: str, at: dt.datetime) -> Doubt:
        detail = (
            f"the {what} of {self._time(at)} is for no tank or order of the input, and has no effect. "
            "Correct the station or the product, or if one has a new id, say so with `fuelroute rename`."
        )
        return self._doubt("unknown_tank", at, what, detail)

    def no_sales(self, at: dt.datetime, last: dt.date) -> Doubt:
        detail = (
            f"its rows of sales end on {last} and it has no daily_sales, so it is taken to sell nothing and "
            "gets no fuel. Load its forecast."
        )
        return self._doubt("no_sales", at, "", detail)

    def _doubt(self, kind: str, at: dt.datetime, about: dt.datetime | str, detail: str) -> Doubt:
        about = about if isinstance(about, str) else about.astimezone(dt.UTC).isoformat()
        return Doubt(self.tank, kind, at, about, f"{tank_text(self.tank)}: {detail}")

    def _time(self, at: dt.datetime) -> str:
        return f"{at.astimezone(ZoneInfo(self.zone)):%Y-%m-%d %H:%M}"

    def _reading(self, reading: Reading) -> str:
        return f"the reading of {_litres(reading.litres)} at {self._time(reading.at)}"

    def _ticket(self, ticket: TicketRow) -> str:
        return f"the ticket for {_litres(ticket.litres)} at {self._time(ticket.delivered_at)}"

    def _delivery(self, unloading: Unloading) -> str:
        name = f"delivery {unloading.planned.delivery_id}" if unloading.planned else "the delivery"
        return f"{name} of {_litres(unloading.litres)} at {self._time(unloading.at)}"


def _about(unloading: Unloading) -> dt.datetime | str:
    return unloading.planned.delivery_id if unloading.planned else str(unloading.key[0])


def _litres(litres: float) -> str:
    return f"{litres_text(round(litres))} litres"
