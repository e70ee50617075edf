"""A forecast and its backtest, for the terminal."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence

from routing_core.forecast import Accuracy, Backtest
from routing_core.model import ForecastRow, LearntRow, TankKey, natural_order, tank_text
from routing_core.report import wording
from routing_core.report.screen import Screen

_TANKS_SHOWN = 20


def print_forecast(screen: Screen, rows: Sequence[ForecastRow], learnt: Mapping[TankKey, LearntRow]) -> None:
    """Print a line for each of the largest tanks. `learnt` has those whose sales are not stated."""
    by_tank: dict[TankKey, list[ForecastRow]] = defaultdict(list)
    for row in rows:
        by_tank[row.station_id, row.product or ""].append(row)
    first, last = min(row.date for row in rows), max(row.date for row in rows)
    screen.line(
        f"{_tanks(len(by_tank)).capitalize()} should sell {sum(row.litres for row in rows):,.0f} litres from "
        f"{wording.day_text(first)} to {wording.day_text(last)}.",
        "bold",
    )

    def cells(key: TankKey) -> list[str]:
        own, steering = by_tank[key], ["stated", "", "", ""]
        if found := learnt.get(key):
            shares = f"{found.error_share:.0%}", f"{found.sure_share:.0%}"
            steering = [found.source, *shares, f"{found.safety_litres:,.0f}"]
        day = (f"{figure:,.0f}" for figure in (own[0].litres, own[0].low, own[0].high))
        return [tank_text(key), *day, f"{sum(row.litres for row in own):,.0f}", *steering]

    header = ["Tank", "First day", "Low", "High", "All days", "From", "Error", "Sure", "Safety l"]
    sizes = {key: sum(row.litres for row in own) for key, own in by_tank.items()}
    _print_table(screen, header, [cells(key) for key in _largest(sizes)], len(by_tank))


def print_backtest(screen: Screen, result: Backtest) -> None:
    """Print how the forecast did in past weeks, in all and for each of the largest tanks."""
    total, first, last = result.total, result.starts[0], result.starts[-1] + dt.timedelta(result.days - 1)
    screen.line(
        f"From {first} to {last}, {wording.counted(len(result.starts), 'forecast')} of "
        f"{wording.counted(result.days, 'day')}, each made from the history before it:",
        "bold",
    )
    _, error, yardstick, _, _, band = _accuracy_cells(total)
    screen.line(
        f"The forecast was off by {error} of sales, and the mean of the last four such weekdays "
        f"by {yardstick}."
    )
    screen.line(f"{band} of days fell between low and high, where 80% should.")
    header = ["Tank", "Days", "Error", "Of the mean", "Ratio", "Bias", "In band"]
    sizes = {key: own.sold_litres for key, own in result.tanks.items()}
    rows = [[tank_text(key), *_accuracy_cells(result.tanks[key])] for key in _largest(sizes)]
    _print_table(screen, header, [*rows, ["All tanks", *_accuracy_cells(total)]], len(sizes))


def _accuracy_cells(own: Accuracy) -> list[str]:
    def shown(share: float | None, style: str) -> str:
        return "-" if share is None else format(share, style)

    return [
        f"{own.days:,}",
        shown(own.error_share, ".1%"),
        shown(own.yardstick_error_share, ".1%"),
        shown(own.error_ratio, ".2f"),
        shown(own.bias_share, "+z.1%"),
        shown(own.share_in_band, ".0%"),
    ]


def _largest(sizes: Mapping[TankKey, float]) -> list[TankKey]:
    largest = sorted(sizes, key=lambda key: -sizes[key])[:_TANKS_SHOWN]
    return sorted(largest, key=lambda key: (natural_order(key[0]), key[1]))


def _print_table(screen: Screen, header: list[str], rows: list[list[str]], tanks: int) -> None:
    screen.blank()
    screen.verbatim("\n".join(line.rstrip() for line in screen.columns([header, *rows])))
    if tanks > _TANKS_SHOWN:
        screen.line(
            f"These are the {_TANKS_SHOWN} that sell most, of {_tanks(tanks)}. --out writes them all."
        )


def _tanks(count: int) -> str:
    return wording.counted(count, "tank")
