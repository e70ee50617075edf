"""Choose a trip's load: of those that fit, one with the fewest part-filled and shared compartments.

A part-filled compartment surges on the road, and a shared one has to be metered out.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

from routing_core.model import EPS, Delivery, Load, Problem, Shift
from routing_core.rules.compartments import Cargo, holders

_MOST_TO_ARRANGE = 4  # orders of a product, or compartments of a lot, of which every arrangement is tried


class _Draw(NamedTuple):
    stop: int  # from 0
    product: str
    litres: float
    compartment: int | None = None  # from 0


class _Loading(NamedTuple):
    awkward: int  # compartments that are part-filled, plus those that are shared
    shared: int
    draws: tuple[_Draw, ...]


def plan_load(
    problem: Problem, shift: Shift, cargo: Cargo
) -> tuple[list[tuple[Delivery, ...]], tuple[Load, ...]]:
    """Each stop's deliveries and each compartment's load, for a cargo that can be loaded."""
    draws = [_Draw(stop, *lot) for stop, drops in enumerate(cargo) for lot in drops.items()]
    if shift.compartments:
        draws = sorted(
            _best_loading(shift, draws).draws, key=lambda draw: (draw.stop, draw.product, draw.compartment)
        )
        parts = [
            (at + 1, part.litres, [draw for draw in draws if draw.compartment == at])
            for at, part in enumerate(shift.compartments)
        ]
        loads = [_load(problem, own, number, size) for number, size, own in parts]
    elif products := sorted({draw.product for draw in draws} - {""}):
        loads = [_load(problem, [draw for draw in draws if draw.product == product]) for product in products]
    else:
        return [()] * len(cargo), ()
    return [
        tuple(_delivery(draw) for draw in draws if draw.stop == stop) for stop in range(len(cargo))
    ], tuple(loads)


def _delivery(draw: _Draw) -> Delivery:
    number = None if draw.compartment is None else draw.compartment + 1
    return Delivery(product=draw.product or None, litres=round(draw.litres, 6), compartment=number)


def _load(
    problem: Problem, draws: Sequence[_Draw], number: int | None = None, size: float | None = None
) -> Load:
    product, litres = draws[0].product if draws else "", sum(draw.litres for draw in draws)
    density = problem.densities.get(product)
    return Load(
        compartment=number,
        capacity_litres=size,
        product=product or None,
        litres=round(litres, 6),
        kg=None if density is None else round(litres * density, 3),
        stops=tuple(draw.stop + 1 for draw in draws),
    )


def _best_loading(shift: Shift, orders: Sequence[_Draw]) -> _Loading:
    @cache
    def best(waiting: tuple[_Draw, ...], free: tuple[int, ...]) -> _Loading | None:
        if not waiting:
            return _Loading(0, 0, ())
        options = []
        for lot in _lots(shift, waiting):
            others = tuple(order for order in waiting if order not in lot)
            for taken in holders(
                shift.compartments, free, (lot[0].product, sum(order.litres for order in lot))
            ):
                if rest := best(others, tuple(at for at in free if at not in taken)):
                    own = poured(lot, taken)
                    options.append(
                        _Loading(own.awkward + rest.awkward, own.shared + rest.shared, own.draws + rest.draws)
                    )
        return min(options, key=lambda loading: loading[:2], default=None)

    @cache
    def poured(lot: tuple[_Draw, ...], taken: tuple[int, ...]) -> _Loading:
        arrangements = permutations(taken) if len(lot) > 1 and len(taken) <= _MOST_TO_ARRANGE else [taken]
        return min((_poured(shift, lot, order) for order in arrangements), key=lambda loading: loading[:2])

    loading = best(tuple(orders), tuple(range(len(shift.compartments))))
    assert loading, "the checker has found that a load exists"
    return loading


def _lots(shift: Shift, waiting: Sequence[_Draw]) -> Iterator[tuple[_Draw, ...]]:
    """The first waiting order, alone or with others that may share its compartments."""
    first = waiting[0]
    others = [order for order in waiting[1:] if shift.metered and order.product == first.product]
    if len(others) >= _MOST_TO_ARRANGE:
        yield from ((first, *others[:count]) for count in (0, len(others)))
    else:
        yield from (
            (first, *more) for count in range(len(others) + 1) for more in combinations(others, count)
        )


def _poured(shift: Shift, lot: Sequence[_Draw], taken: Sequence[int]) -> _Loading:
    """Fill compartments one after another, with a lot's orders in turn."""
    draws, rooms = [], {at: shift.compartments[at].litres for at in taken}
    for order in lot:
        left = order.litres
        for at in taken:
            if (litres := left if at == taken[-1] or left <= rooms[at] + EPS else rooms[at]) > EPS:
                draws.append(order._replace(litres=litres, compartment=at))
                rooms[at], left = rooms[at] - litres, left - litres
    shared = sum(sum(draw.compartment == at for draw in draws) > 1 for at in taken)
    return _Loading(shared + sum(room > EPS for room in rooms.values()), shared, tuple(draws))
