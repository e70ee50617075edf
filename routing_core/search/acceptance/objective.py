"""Compare solutions: by their energy for the Metropolis rule, and by the true objective for the record."""

import math

from routing_core.jit import inlined
from routing_core.model import Score
from routing_core.search.state import Search, Solution, Totals, uniform


@inlined
def spent(totals: Totals, overload_price: float) -> float:
    """Return the part of the energy that putting in more visits does not lower."""
    return totals.cost + (overload_price * totals.overload if totals.overloaded else 0.0)


@inlined
def energy(search: Search, totals: Totals) -> float:
    """Return the cost, with prices on overload, on what is unmet and on missing trips."""
    prices = search.acceptance
    shortage = prices.unmet_price * totals.unmet + prices.trip_price * totals.missing
    return spent(totals, prices.overload_price) + shortage


@inlined
def draw_ceiling(search: Search) -> float:
    """Return the energy under which the next draft is accepted.

    This is the Metropolis rule with its random number drawn first, so that a hopeless draft can be given up.
    """
    return energy(search, search.current.totals) - search.acceptance.temperature * math.log(
        1 - uniform(search)
    )


@inlined
def beats(totals: Totals, other: Totals) -> bool:
    """Return whether a solution is valid, and better than another by the true objective."""
    if totals.overloaded or other.overloaded:
        return not totals.overloaded
    if abs(totals.unmet - other.unmet) > 1e-9 * max(1.0, other.unmet):
        return totals.unmet < other.unmet
    if totals.missing != other.missing:
        return totals.missing < other.missing
    return totals.cost < other.cost - 1e-11 * abs(other.cost)


def score_of(solution: Solution) -> Score:
    """Return a solution's score. That of an overloaded one is worse than any valid one's."""
    totals = solution.totals
    return (
        Score(1e300, 0, 0.0)
        if totals.overloaded
        else Score(float(totals.unmet), int(totals.missing), float(totals.cost))
    )
