"""Whether a cargo can be loaded: `empty` the loader, `add` each order, and ask whether it `fits`.

Most cargoes are settled by their weight or their number of lots, or by a remembered answer. Only the rest get
the full test, which is exact.
"""

import numpy as np

from routing_core.feasibility.layouts import ANY_PRODUCT, Loader
from routing_core.feasibility.records import SLACK
from routing_core.feasibility.scrambling import scramble
from routing_core.jit import inlined, step, wide


@inlined
def empty(loader: Loader) -> None:
    loader.cargo[0].kg = loader.cargo[0].lots = 0


@inlined
def add(loader: Loader, layout: int, product: int, litres: float) -> None:
    """With a meter, or with no compartments, the orders of one product make one lot."""
    cargo, terms = loader.cargo[0], loader.layouts[layout]
    cargo.kg += litres * loader.kg_per_litre[product]
    for index in range(cargo.lots if terms.metered or terms.compartments == 0 else 0):
        if loader.lots[index].product == product:
            loader.lots[index].litres += litres
            return
    if cargo.lots < len(loader.lots):  # by then they outnumber the compartments anyway
        loader.lots[cargo.lots].product, loader.lots[cargo.lots].litres = product, litres
        cargo.lots += 1


@step
def fits(loader: Loader, layout: int) -> bool:
    cargo, terms, lots = loader.cargo[0], loader.layouts[layout], loader.lots
    if cargo.kg > terms.max_kg:
        return False
    for index in range(cargo.lots if terms.one_product else 0):
        if lots[index].product != lots[0].product:
            return False
    if terms.compartments == 0 or cargo.lots > terms.compartments:
        return bool(terms.compartments == 0)
    # Lots that need the same sum of compartments are alike, so few different questions are ever asked.
    key, least = scramble(np.uint64(~layout)), 0.0
    for index in range(cargo.lots):
        rank = rank_of(loader, layout, lots[index].litres)
        if rank == terms.sums:
            return False
        least += loader.sums[layout, rank]
        key += scramble(np.uint64(lots[index].product << 20 | rank))
    if least > loader.sums[layout, terms.sums - 1] + SLACK:
        return False
    slot = (key >> np.uint64(1)) & np.uint64(len(loader.answers) - 1)
    if (loader.answers[slot] ^ key) > np.uint64(1):
        loader.answers[slot] = key & ~np.uint64(1) | np.uint64(_can_be_placed(loader, layout))
    return bool(loader.answers[slot] & np.uint64(1))


@inlined
def rank_of(loader: Loader, layout: int, litres: float) -> int:
    """That of the least sum of compartments that holds so much; the number of sums if none does."""
    sums, rank, left = loader.sums[layout], 0, wide(loader.layouts[layout].sums)
    while left > 1:  # a binary search with no branch to mispredict
        half = left >> 1
        rank, left = rank + half * (sums[rank + half - 1] + SLACK < litres), left - half
    return int(rank + (sums[rank] + SLACK < litres))


@step
def _can_be_placed(loader: Loader, layout: int) -> bool:
    """Find how far down the list of lots each set of compartments can get, filled in any order."""
    count, lots = loader.layouts[layout].compartments, loader.cargo[0].lots
    progress = loader.progress
    for used in range(1 << count):
        progress[used].lots, progress[used].litres = 0, 0.0
    for used in range(1 << count):
        done, poured = progress[used].lots, progress[used].litres
        if done == lots:
            return True
        lot = loader.lots[done]
        for at in range(count):
            compartment, further = loader.compartments[layout, at], progress[used | 1 << at]
            if used >> at & 1:
                continue
            suits = compartment.product == ANY_PRODUCT or compartment.product == lot.product
            litres = poured + compartment.litres * suits
            placed = litres + SLACK >= lot.litres
            if (done + placed, 0.0 if placed else litres) > (further.lots, further.litres):
                further.lots, further.litres = done + placed, 0.0 if placed else litres
    return False


@step
def most_that_fits(loader: Loader, layout: int, product: int, least: float, most: float, snug: bool) -> float:
    """Add an order of some litres in this range, and return how many it can have: 0 if not even the least.

    With `snug`, it takes no further compartment that it would leave part filled.
    """
    add(loader, layout, product, least)
    if not fits(loader, layout):
        return 0.0
    cargo, terms, sums = loader.cargo[0], loader.layouts[layout], loader.sums[layout]
    if loader.kg_per_litre[product] > 0:
        most = min(most, least + (terms.max_kg - SLACK - cargo.kg) / loader.kg_per_litre[product])
    if terms.compartments == 0:
        return most
    index = cargo.lots - 1
    while loader.lots[index].product != product:
        index -= 1
    lot = loader.lots[index]
    others = lot.litres - least
    low, high = (
        rank_of(loader, layout, lot.litres),
        min(rank_of(loader, layout, others + most), terms.sums - 1),
    )
    high -= snug and sums[high] > others + most + SLACK
    while low < high:
        middle = (low + high + 1) >> 1
        lot.litres = sums[middle]
        if fits(loader, layout):
            low = middle
        else:
            high = middle - 1
    return float(min(most, sums[low] - others))
