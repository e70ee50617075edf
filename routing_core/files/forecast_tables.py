"""Write a forecast, or its backtest, as a table."""

import datetime as dt
import json
from collections.abc import Iterable
from pathlib import Path

from routing_core.files.spreadsheets import Table, atomic, defused, write_csv, write_xlsx
from routing_core.forecast import Backtest
from routing_core.model import ForecastRow

FORECAST_ENDINGS = (".csv", ".xlsx", ".json")

_FORECAST = {"date": dt.date, "station_id": str, "product": str, "litres": float, "low": float, "high": float}
_SUMS = ("days", "sold_litres", "forecast_litres")
_SHARES = ("error_share", "yardstick_error_share", "error_ratio", "bias_share", "share_in_band")


def write_forecast(path: Path, rows: Iterable[ForecastRow]) -> None:
    """Write a row for each date and tank, whole or not at all."""
    cells = ([getattr(row, name) for name in _FORECAST] for row in rows)
    _write(path, "forecast", Table(_FORECAST, cells))


def write_backtest(path: Path, result: Backtest) -> None:
    """Write a row for each tank, whole or not at all."""
    columns = {"station_id": str, "product": str, **dict.fromkeys((*_SUMS, *_SHARES), float)}
    cells = (
        [
            station_id,
            product or None,
            *(round(getattr(own, name)) for name in _SUMS),
            *((share := getattr(own, name)) and round(share, 4) for name in _SHARES),
        ]
        for (station_id, product), own in result.tanks.items()
    )
    _write(path, "backtest", Table(columns, cells))


def _write(path: Path, name: str, table: Table) -> None:
    with atomic(path) as draft:
        if path.suffix.lower() == ".xlsx":
            write_xlsx(draft, {name: table})
        elif path.suffix.lower() == ".json":
            records = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
            draft.write_text(json.dumps(records, indent=1, ensure_ascii=False, default=str) + "\n", "utf-8")
        else:
            rows: list[list[object]] = [
                list(table.columns),
                *(list(map(_csv_cell, row)) for row in table.rows),
            ]
            # Without the mark Excel garbles Polish letters, and with it a script may misread the header.
            is_plain = all(cell.isascii() for row in rows for cell in row if isinstance(cell, str))
            write_csv(draft, rows, "utf-8" if is_plain else "utf-8-sig")


def _csv_cell(value: object) -> object:
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return defused(value) if isinstance(value, str) else value
