"""Write rows of `sales_history`."""

import datetime as dt
from collections.abc import Iterator

import numpy as np
from sqlalchemy import Connection, text

from routing_core.model import WHOLE_DAY, SalesHistory
from routing_core.store.copy import cell, copy_lines

_COLUMNS = ["date", "hour", "station_id", "product", "litres"]
_NEAR = "stored.date BETWEEN :first AND :last"
_SAME_KEY = f"""{_NEAR}
    AND (stored.date, coalesce(stored.hour, -1), stored.station_id, fuelroute.folded(stored.product))
      = (incoming.date, coalesce(incoming.hour, -1), incoming.station_id, fuelroute.folded(incoming.product))
"""


def write_history(connection: Connection, history: SalesHistory, replace: bool) -> tuple[int, ...]:
    """Store valid rows, and return the counts of those added, changed, the same, removed and left alone.

    The history is a record, so `replace` removes only rows from between its own first and last date.
    """
    first = dt.date.fromordinal(min(int(rows.day.min()) for rows in history.values()))
    last = dt.date.fromordinal(max(int(rows.day.max()) for rows in history.values()))
    given, target = sum(len(rows.day) for rows in history.values()), "fuelroute.sales_history"

    def count(statement: str) -> int:
        result = connection.execute(text(statement), {"first": first, "last": last})
        return int(result.scalar_one() if result.returns_rows else result.rowcount)

    connection.execute(text(f"LOCK TABLE {target} IN SHARE ROW EXCLUSIVE MODE"))
    if not (stored := count(f"SELECT count(*) FROM {target} stored WHERE {_NEAR}")):
        copy_lines(connection, target, _COLUMNS, _lines(history))
        return given, 0, 0, 0, 0
    connection.execute(text(f"CREATE TEMPORARY TABLE incoming_history (LIKE {target}) ON COMMIT DROP"))
    copy_lines(connection, "incoming_history", _COLUMNS, _lines(history))
    connection.execute(text("ANALYZE incoming_history"))
    incoming = "incoming_history incoming"
    changed = count(f"""
        UPDATE {target} stored SET litres = incoming.litres FROM {incoming}
        WHERE {_SAME_KEY} AND CAST(stored.litres AS real) <> CAST(incoming.litres AS real)
    """)
    removed = replace and count(f"""
        DELETE FROM {target} stored WHERE {_NEAR} AND NOT EXISTS (SELECT FROM {incoming} WHERE {_SAME_KEY})
    """)
    added = count(f"""
        INSERT INTO {target} SELECT * FROM {incoming}
        WHERE NOT EXISTS (SELECT FROM {target} stored WHERE {_SAME_KEY})
    """)
    return added, changed, given - added - changed, int(removed), stored - removed - (given - added)


def _lines(history: SalesHistory) -> Iterator[str]:
    hours = {hour: cell(None if hour == WHOLE_DAY else hour) for hour in range(WHOLE_DAY, 24)}
    for (station_id, product), rows in history.items():
        tank = f"{cell(station_id)}\t{cell(product)}"
        dates = {day: str(dt.date.fromordinal(day)) for day in np.unique(rows.day).tolist()}
        figures = rows.litres.astype(str).tolist()  # as they were typed, with no digits that rounding added
        for day, hour, litres in zip(rows.day.tolist(), rows.hour.tolist(), figures, strict=True):
            yield f"{dates[day]}\t{hours[hour]}\t{tank}\t{litres}"
