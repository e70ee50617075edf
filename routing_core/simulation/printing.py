"""A simulation's figures, side by side in a terminal."""

import datetime as dt
import math
from collections.abc import Callable

from routing_core.model import listed, natural_order
from routing_core.report import Screen
from routing_core.settings import settings
from routing_core.simulation.nights import Comparison
from routing_core.simulation.scenario import Scenario
from routing_core.simulation.tally import Tally

_Row = tuple[str, str, Callable[[Tally], float]]  # the label, the format and the figure

_ROWS: list[_Row] = [
    ("Cost for each 1,000 litres", ",.2f", lambda tally: tally.cost_per_thousand),
    ("  with the stock evened out", ",.2f", lambda tally: tally.evened_cost_per_thousand),
    ("km for each 1,000 litres", ",.2f", lambda tally: tally.km_per_thousand),
    ("Tank-days under the minimum", ",", lambda tally: tally.days_under_minimum),
    ("Tank-days dry", ",", lambda tally: tally.days_dry),
    ("Sales lost, litres", ",.0f", lambda tally: tally.lost_litres),
    ("Deliveries that did not fit", ",", lambda tally: tally.refused_deliveries),
    ("Litres delivered", ",.0f", lambda tally: tally.litres),
    ("Change in stock, litres", "+z,.0f", lambda tally: tally.stock_change_litres),
    ("Cost", ",.0f", lambda tally: tally.cost),
    ("km", ",.0f", lambda tally: tally.km),
    ("Trips", ",", lambda tally: tally.trips.total()),
    ("Stops", ",", lambda tally: tally.stops),
    ("How full tankers leave", ".0%", lambda tally: tally.fullness),
    ("Most tankers on one day", ",", lambda tally: tally.most_tankers),
]
_ROWS_IF_ANY: list[_Row] = [
    ("Fuel bill for each 1,000 litres", ",.2f", lambda tally: tally.fuel_cost_per_thousand),
    ("Tank-days short for want of supply", ",", lambda tally: tally.days_with_no_supply),
    ("Requirements unmet", ",", lambda tally: tally.unmet_requirements),
    ("Brought back, litres", ",.0f", lambda tally: round(tally.returned_litres)),
]


def print_comparison(screen: Screen, result: Comparison, scenario: Scenario) -> None:
    tallies = result.planned, result.reorder_point
    last = result.start + dt.timedelta(result.nights - 1)
    sales = (
        "the sales of the history" if result.replayed else f"sales within {scenario.stray:g}% of the forecast"
    )
    screen.line(f"Simulated {result.start} to {last}, with {sales}", "bold")
    if scenario.without:
        screen.line(f"Without {', '.join(scenario.without)}")
    currency = settings().currency
    rows = _ROWS + [row for row in _ROWS_IF_ANY if any(map(row[2], tallies))]
    cells = [[label, *(_text(figure(tally), form) for tally in tallies)] for label, form, figure in rows]
    header, *lines = screen.columns(
        [[currency and f"Costs in {currency}", "fuelroute", "Reorder point"], *cells]
    )
    screen.blank()
    screen.verbatim(header, "dim")
    screen.verbatim("\n".join(lines))
    screen.blank()
    ours, theirs = (tally.cost_per_thousand for tally in tallies)
    if theirs > 0 and not math.isnan(ours):
        share = f"{abs(ours / theirs - 1):.1%} {'less' if ours <= theirs else 'more'}"
        screen.line(f"A litre costs {share} to deliver than with the reorder point.", "bold")
    trips = result.planned.trips
    if len(trips) > 1:
        idlest = sorted(trips, key=lambda tanker: (trips[tanker], natural_order(tanker)))
        names = listed([f"{tanker} ({trips[tanker]})" for tanker in idlest])
        screen.line(f"Tankers with the fewest trips: {names}. Try a smaller fleet with --without ID.", "dim")


def _text(figure: float, form: str) -> str:
    return "-" if math.isnan(figure) else format(figure, form)
