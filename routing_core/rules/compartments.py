"""The rules on products: what may share a trip, the weight, and the compartments."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from routing_core.model import EPS, Compartment, Problem, Route, Shift, listed, litres_text
from routing_core.rules.driven import Violation

Cargo = Sequence[Mapping[str, float]]  # for each stop, its litres by product
Lot = tuple[str, float]  # a product and its litres, which get compartments of their own

_DROP = 0.01  # litres by which a stated figure may be off


def cargo_violations(problem: Problem, shift: Shift, cargo: Cargo) -> list[Violation]:
    """What keeps a tanker from taking litres whose sum fits."""
    if not (shift.full_load or shift.compartments or shift.max_load_kg < math.inf):
        return []
    totals: Counter[str] = Counter()
    for drops in cargo:
        totals.update(drops)
    if shift.full_load and len(totals) > 1:
        return [
            Violation("mixed_full_load", f"a full load is of one product, not of {listed(sorted(totals))}")
        ]
    kg = sum(litres * problem.densities.get(product, 0.0) for product, litres in totals.items())
    if kg > shift.max_load_kg + EPS:
        weighs = f"{_cargo_text(totals)} weigh {litres_text(round(kg, 1))} kg"
        return [Violation("too_heavy", f"{weighs}, over the limit of {litres_text(shift.max_load_kg)}")]
    lots = totals.items() if shift.metered else [lot for drops in cargo for lot in drops.items()]
    if not shift.compartments or can_load(shift.compartments, tuple(sorted(lots))):
        return []
    if barred := [product for product in totals if not may_hold(shift, product)]:
        return [Violation("compartments", f"no compartment may hold {listed(barred)}")]
    sizes = " ".join(f"{only}:{litres:g}".lstrip(":") for litres, only in shift.compartments)
    unshared = "" if shift.metered or len(cargo) == 1 else ", with no meter to share one among stops"
    return [
        Violation(
            "compartments", f"there are too few compartments ({sizes}) for {_cargo_text(totals)}{unshared}"
        )
    ]


def may_hold(shift: Shift, product: str) -> bool:
    return not shift.compartments or any(only in ("", product) for _, only in shift.compartments)


@lru_cache(maxsize=65536)
def can_load(compartments: tuple[Compartment, ...], lots: tuple[Lot, ...]) -> bool:
    """Whether each lot can have compartments that hold it. Every way is tried."""
    if not lots or len(lots) > len(compartments):
        return not lots
    return any(
        can_load(tuple(sorted(part for at, part in enumerate(compartments) if at not in taken)), lots[1:])
        for taken in holders(compartments, range(len(compartments)), lots[0])
    )


def holders(compartments: Sequence[Compartment], free: Sequence[int], lot: Lot) -> Iterator[tuple[int, ...]]:
    """Each set of the `free` compartments that holds a lot with none to spare. Equal ones count once."""
    product, litres = lot
    usable = sorted(
        (at for at in free if compartments[at].product in ("", product)),
        key=lambda at: (-compartments[at].litres, compartments[at].product),
    )

    def grown(taken: tuple[int, ...], rest: list[int], left: float) -> Iterator[tuple[int, ...]]:
        if left <= EPS:
            yield taken
            return
        for rank, at in enumerate(rest):
            if rank == 0 or compartments[at] != compartments[rest[rank - 1]]:
                yield from grown((*taken, at), rest[rank + 1 :], left - compartments[at].litres)

    return grown((), usable, litres)


def stated_load_violations(shift: Shift, route: Route) -> Iterator[Violation]:
    """Judge the compartments that a plan names. Where it names none, any load that works will do."""
    drawn = [(number, entry) for number, stop in enumerate(route.stops) for entry in stop.deliveries]
    if all(entry.compartment is None for _, entry in drawn):
        return
    for named in {entry.compartment for _, entry in drawn} - {*range(1, len(shift.compartments) + 1)}:
        fault = "a delivery names no compartment" if named is None else f"there is no compartment {named}"
        yield Violation("compartments", fault)
    for at, (size, only) in enumerate(shift.compartments, 1):
        here = [(number, entry) for number, entry in drawn if entry.compartment == at]
        products = sorted({(entry.product or "").casefold() for _, entry in here})
        litres = sum(entry.litres for _, entry in here)
        faults = {
            f"holds both {' and '.join(products)}": len(products) > 1,
            f"may hold only {only}": bool(only) and any(product != only.casefold() for product in products),
            f"holds {litres_text(size)} litres, not {litres_text(litres)}": litres > size + _DROP,
            "is shared among stops, and there is no meter": not shift.metered and len(dict(here)) > 1,
        }
        yield from (
            Violation("compartments", f"compartment {at} {fault}") for fault, found in faults.items() if found
        )


def _cargo_text(totals: Mapping[str, float]) -> str:
    return " and ".join(
        f"{litres_text(litres)} litres{product and ' of '}{product}" for product, litres in totals.items()
    )
