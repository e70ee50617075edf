"""How far a tank's planned level may be off, and how long it would last with no tanker."""

import math
from collections.abc import Sequence

from routing_core.ledger import sold_by
from routing_core.model import EVEN_HOURS, Level, Problem, Tank, listed, moment, shares_sold, tank_text
from routing_core.report import wording

_DAYS_ALIKE = 0.35  # the correlation of a tank's errors on any two days of a week


def sales_ranges(levels: Sequence[Level], tank: Tank | None, problem: Problem) -> list[tuple[float, float]]:
    """Return each day's sales on a quiet and on a busy course, or nothing if they are not learnt.

    The sum since the first day falls between the two in eight cases of ten. Errors partly cancel, so the
    courses are nearer to each other than the days' own `low` and `high`.
    """
    if tank is None or not tank.sales_band:
        return []
    bands = [tank.sales_band[problem.day(level.date)] for level in levels]
    less = _steps([max(0.0, level.sales_litres - low) for level, (low, _) in zip(levels, bands, strict=True)])
    more = _steps(
        [max(0.0, high - level.sales_litres) for level, (_, high) in zip(levels, bands, strict=True)]
    )
    return [
        (level.sales_litres - down, level.sales_litres + up)
        for level, down, up in zip(levels, less, more, strict=True)
    ]


def _steps(errors: Sequence[float]) -> list[float]:
    """Return by how much each day widens the error of the sum."""
    steps, total, squares = list[float](), 0.0, 0.0
    for error in errors:
        total, squares = total + error, squares + error**2
        steps.append(math.sqrt((1 - _DAYS_ALIKE) * squares + _DAYS_ALIKE * total**2) - sum(steps))
    return steps


def run_out_text(levels: Sequence[Level], tank: Tank | None, problem: Problem) -> str:
    """Return when the tank would fall under its minimum if none of its deliveries came."""
    hourly = tank.hourly if tank else EVEN_HOURS

    def when(sales: Sequence[float]) -> str | None:
        left = levels[0].opening_litres - levels[0].min_litres
        for level, litres in zip(levels, sales, strict=True):
            if litres > left:
                minute = sold_by(
                    [litres * share for share in shares_sold(hourly, level.date, problem.zone)], left
                )
                return f"{moment(level.date, minute, problem.zone):%a %d %H:%M}"
            left -= litres
        return None

    usual = when([level.sales_litres for level in levels])
    ranges = sales_ranges(levels, tank, problem)
    busy = when([high for _, high in ranges]) if ranges else None
    text = (
        f"With no tanker: runs out {usual}"
        if usual
        else f"With no tanker: lasts the {wording.counted(len(levels), 'day')}"
    )
    return f"{text}\nIf it is busy: runs out {busy}" if busy and busy != usual else text


def unknown_sales_notes(problem: Problem) -> list[str]:
    """Return a sentence on the tanks that have neither stated sales nor a history, if there are any."""
    if not (names := [tank_text(key) for key, tank in problem.tanks.items() if tank.sales_source == "none"]):
        return []
    return [
        f"Nothing is known of the sales of {listed(names, 200)}, so this plan takes them for 0. "
        "Give daily_sales, a sales_history, or readings and tickets."
    ]
