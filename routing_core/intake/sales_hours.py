"""The table `sales_hours`: its checks, and the rows that each tank takes from it."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from routing_core.intake.audit import Audit
from routing_core.intake.findings import quoted
from routing_core.model import HOURS, SalesHourRow, TankKey

_FEWEST_HOURS = 3  # no station is open for less


class SalesHours:
    """The stated shares of a day's sales by clock hour. In a key, "" stands for every station or product."""

    def __init__(self, rows: Iterable[SalesHourRow]) -> None:
        weights: dict[TankKey, list[float]] = defaultdict(lambda: [0.0] * HOURS)
        for row in rows:
            weights[_key(row)][row.hour] = row.weight
        self._shares = {
            key: tuple(weight / total for weight in own)
            for key, own in weights.items()
            if (total := sum(own))
        }

    def of(self, tank: TankKey) -> tuple[float, ...] | None:
        """Return a tank's 24 shares, or None if no row applies to it."""
        return next((self._shares[key] for key in _keys_for(tank) if key in self._shares), None)


def _key(row: SalesHourRow) -> TankKey:
    return row.station_id or "", row.product or ""


def _keys_for(tank: TankKey) -> tuple[TankKey, ...]:
    """Return the keys whose rows may apply to a tank, the one that wins first."""
    return tank, (tank[0], ""), ("", tank[1]), ("", "")


def _first_rows(audit: Audit) -> dict[TankKey, int]:
    first: dict[TankKey, int] = {}
    for index, row in enumerate(audit.tables.sales_hours):
        first.setdefault(_key(row), index)
    return first


def _whose(row: SalesHourRow) -> str:
    return " with ".join(quoted(name) for name in _key(row) if name) or "all stations"


def check_sales_hours(audit: Audit) -> None:
    rows = audit.tables.sales_hours
    selling = {_key(row) for row in rows if row.weight}
    audit.refuse(
        "sales_hours",
        "weight",
        [index for key, index in _first_rows(audit).items() if key not in selling],
        lambda index: (
            f"every weight for {_whose(rows[index])} is 0, so the day's sales fall in no hour",
            "Give the hours with sales a weight above 0, or delete these rows.",
        ),
    )


def warn_of_sales_hours(audit: Audit) -> None:
    rows = audit.tables.sales_hours
    known = {key for row in audit.tables.tanks for key in _keys_for((row.station_id, row.product or ""))}
    audit.warn(
        "sales_hours",
        "hour",
        [index for key, index in _first_rows(audit).items() if key not in known],
        lambda index: (
            f"no tank takes the hours for {_whose(rows[index])}, so they have no effect",
            "Check the station and the product against the tanks, or delete these rows.",
        ),
    )
    selling = Counter(_key(row) for row in rows if row.weight)
    audit.warn(
        "sales_hours",
        "hour",
        [index for key, index in _first_rows(audit).items() if key in known and selling[key] < _FEWEST_HOURS],
        lambda index: (
            f"a whole day's sales for {_whose(rows[index])} fall in under {_FEWEST_HOURS} hours",
            "An hour with no row sells nothing, so give a row for each hour in which there are sales.",
        ),
    )
