"""Match the products of plans and reports with those of today's input."""

import datetime as dt
from collections.abc import Iterable

from routing_core.ledger.entries import DemandKey
from routing_core.model import DemandRow, Route, Stop, TankRow


def served_date(route: Route, stop: Stop) -> dt.date:
    return stop.date or route.date


class Naming:
    """A product goes by the input's spelling, in whatever letter case it was planned or reported."""

    def __init__(self, rows: Iterable[DemandRow | TankRow]) -> None:
        self._spelt: dict[str, str] = {}
        self.tanks = {(row.station_id, self.product(row.product or "")) for row in rows}

    def product(self, name: str) -> str:
        return self._spelt.setdefault(" ".join(name.split()).casefold(), name) if name.strip() else ""

    def key(self, route: Route, stop: Stop, product: str) -> DemandKey:
        return served_date(route, stop), stop.station_id, self.product(product)

    def litres(self, routes: Iterable[Route], *, filled: bool = False) -> dict[DemandKey, float]:
        """What some trips bring for each demand, or only for those that they fill."""
        return {
            self.key(route, stop, product): litres
            for route in routes
            for stop in route.stops
            if stop.filled or not filled
            for product, litres in stop.litres_by_product.items()
        }
