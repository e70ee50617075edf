"""The rule on allowances, which spans shifts and days."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from routing_core.model import Allowance, Loading, Problem, litres_text
from routing_core.rules.driven import DrivenTrip, Violation

_ROUNDING_LITRES = 0.005


def litres_used(problem: Problem, trips: Iterable[DrivenTrip]) -> list[float]:
    """Return the litres that the trips take from each of the problem's allowances."""
    loaded: dict[tuple[Loading, str], float] = defaultdict(float)
    for trip in trips if problem.allowances else ():
        for product, litres in trip.litres_by_product.items():
            loaded[trip.loading, product] += litres
    return [
        sum(litres for key, litres in loaded.items() if allowance.covers(*key))
        for allowance in problem.allowances
    ]


def allowance_violations(problem: Problem, used: Sequence[float]) -> Iterator[Violation]:
    """Yield a violation for each allowance that is exceeded."""
    for allowance, litres in zip(problem.allowances, used, strict=True):
        if litres > allowance.litres + _ROUNDING_LITRES:
            figures = f"has {litres_text(allowance.litres)} litres left, and {litres_text(litres)} are loaded"
            yield Violation("allowance", f"{allowance_text(problem, allowance)} {figures}")


def reserve_cost(problem: Problem, used: Sequence[float]) -> float:
    """Return what the score is charged for the litres that should be kept for after the horizon."""
    return sum(
        allowance.reserve_cost * max(0.0, litres - max(0.0, allowance.litres - allowance.reserve_litres))
        for allowance, litres in zip(problem.allowances, used, strict=True)
    )


def allowance_text(problem: Problem, allowance: Allowance) -> str:
    """Return the words that name an allowance in a sentence."""
    product = f" of {allowance.product}" if allowance.product else ""
    dates = f"{problem.date(allowance.first_day)} to {problem.date(allowance.last_day)}"
    return f"the allowance{product} at {allowance.terminal_id} for {dates}"
