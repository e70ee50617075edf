"""Choose a trip's load: of those that fit, one with the fewest part-filled and shared compartments.

A part-filled compartment surges on the road, and a shared one has to be metered out. An order that takes
several compartments leaves none of them nearly empty, since nobody couples a hose for a hundred litres.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

from routing_core.model import EPS, Delivery, Load, Problem, Shift
from routing_core.rules.compartments import Cargo, holders

_MOST_TO_ARRANGE = 4  # orders of a product, or compartments of a lot, of which every arrangement is tried
_LEAST_LITRES = 2000.0  # under which a compartment is nearly empty, unless that is over half of it


class _Draw(NamedTuple):
    stop: int  # from 0
    product: str
    litres: float
    compartment: int | None = None  # from 0


class _Loading(NamedTuple):
    nearly_empty: int  # compartments that hold only the last few litres of an order
    awkward: int  # compartments that are part-filled, plus those that are shared
    shared: int
    draws: tuple[_Draw, ...]

    def faults(self) -> tuple[int, int, int]:
        """Return what loadings are compared by, the worst fault first."""
        return self.nearly_empty, self.awkward, self.shared

    def beside(self, other: "_Loading") -> "_Loading":
        """Return this loading together with one of other compartments."""
        return _Loading(
            self.nearly_empty + other.nearly_empty,
            self.awkward + other.awkward,
            self.shared + other.shared,
            self.draws + other.draws,
        )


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
            return _Loading(0, 0, 0, ())
        options = []
        for lot in _lots(shift, waiting):
            others = tuple(order for order in waiting if order not in lot)
            for taken in holders(
                shift.compartments, free, (lot[0].product, sum(order.litres for order in lot))
            ):
                if rest := best(others, tuple(at for at in free if at not in taken)):
                    options.append(poured(lot, taken).beside(rest))
        return min(options, key=_Loading.faults, default=None)

    @cache
    def poured(lot: tuple[_Draw, ...], taken: tuple[int, ...]) -> _Loading:
        largest_last = (*taken[1:], *taken[:1])
        try_all = len(lot) > 1 and len(taken) <= _MOST_TO_ARRANGE
        arrangements = permutations(taken) if try_all else [taken, largest_last]
        return min((_poured(shift, lot, order) for order in arrangements), key=_Loading.faults)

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
    sizes = [shift.compartments[at].litres for at in taken]
    levels = _levels(sizes, sum(order.litres for order in lot))
    draws, rooms = [], dict(zip(taken, levels, strict=True))
    for order in lot:
        left = order.litres
        for at in taken:
            if (litres := left if at == taken[-1] or left <= rooms[at] + EPS else rooms[at]) > EPS:
                draws.append(order._replace(litres=litres, compartment=at))
                rooms[at], left = rooms[at] - litres, left - litres
    shared = sum(sum(draw.compartment == at for draw in draws) > 1 for at in taken)
    part_filled = sum(level < size - EPS for level, size in zip(levels, sizes, strict=True))
    nearly_empty = sum(map(_is_nearly_empty, levels, sizes)) if len(taken) > 1 else 0
    return _Loading(nearly_empty, shared + part_filled, shared, tuple(draws))


def _levels(sizes: Sequence[float], litres: float) -> list[float]:
    """Return each compartment's litres. All but the last are full, unless that leaves it nearly empty."""
    levels = [*sizes[:-1], litres - sum(sizes[:-1])] if sizes else []
    if len(sizes) > 1 and _is_nearly_empty(levels[-1], sizes[-1]):
        largest = sizes.index(max(sizes[:-1]))
        moved = max(0.0, min((levels[largest] - levels[-1]) // 2, sizes[-1] - levels[-1]))
        levels[largest] -= moved
        levels[-1] += moved
    return levels


def _is_nearly_empty(litres: float, size: float) -> bool:
    return litres < min(_LEAST_LITRES, size / 2)
