"""Whether a shift could get a station's fuel at a terminal, and if not, why."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from routing_core.model import EPS, Call, Loading, Problem, Shift, Span, listed, litres_text
from routing_core.rules.allowances import allowance_text


class Source(NamedTuple):
    """One way for a shift to load, with times on its clock."""

    loading: Loading
    approach_min: float  # inf if no leg leads there
    loading_min: float
    hours: Sequence[Span]  # in which it could start loading. Empty if it is closed whenever it could be there
    earliest: float  # when it could start, or else when it could be there


def sources_of(problem: Problem, shift: Shift) -> Iterator[Source]:
    """Yield each loading that a shift could use, and one for a terminal that is closed for all of it."""
    midnight, usable = problem.midnight(shift.day), problem.loadings(shift)
    for terminal_id in shift.terminal_ids:
        is_own = terminal_id == shift.terminal_id
        loading_min = shift.loading_min if is_own else problem.terminals[terminal_id].loading_min
        approach_min = _approach_min(problem, shift, terminal_id)
        there = shift.start + approach_min
        own = [loading for loading in usable if loading.terminal_id == terminal_id]
        for loading in own or [problem.loading_on(terminal_id, shift.day)]:
            spans = (
                (opens - midnight, closes - midnight) for opens, closes in problem.loading_windows(loading)
            )
            hours = [(max(opens, shift.start), closes) for opens, closes in spans if closes >= there - EPS]
            if loading in problem.supply.offers:
                hours = [span for span in hours if span[0] <= max(shift.start, shift.end)]
            yield Source(
                loading, approach_min, loading_min, hours, max(there, hours[0][0]) if hours else there
            )


def _approach_min(problem: Problem, shift: Shift, terminal_id: str) -> float:
    if terminal_id == shift.origin_id:
        return 0.0
    leg = problem.roads.leg(shift.origin_id, terminal_id)
    return leg[1] if leg else math.inf


def obstacle_to_supply(
    problem: Problem, source: Source, call: Call, litres: float, used: Sequence[float]
) -> str | None:
    """Return why a source cannot supply a stop of one product, once the plan has `used` its allowances."""
    loading, product = source.loading, call.products[0]
    terminal_id, offer = loading.terminal_id, problem.supply.offer(loading)
    if not problem.supplies(terminal_id, call.station_id):
        return f"supplied_from allows only {listed(sorted(problem.supply.sources[call.station_id]))}"
    if not offer.has(product):
        return f"{terminal_id} {'is out of' if offer.carries(product) else 'has no'} {product or 'fuel'}"
    if not source.hours:
        hours = problem.terminals[terminal_id].loading_hours
        return f"{terminal_id} loads only {hours}" if hours else f"{terminal_id} cannot be reached in time"
    for allowance, taken in zip(problem.allowances, used, strict=True):
        if allowance.covers(loading, product) and allowance.litres - taken < litres - EPS:
            left = litres_text(max(0.0, allowance.litres - taken))
            return f"{allowance_text(problem, allowance)} has {left} litres left after the plan's other trips"
    return None
