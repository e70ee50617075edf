"""Test whether a cargo can be loaded: `clear_cargo`, `add_cargo` for each delivery, and then `cargo_fits`.

Most cargoes are settled by their weight or their number of lots, or by a cached answer. Only the rest get the
full test, which is exact.
"""

import numpy as np

from routing_core.evaluator.cargo.layouts import ANY_PRODUCT, Loader
from routing_core.evaluator.numbers import SLACK, hash_of
from routing_core.jit import inlined, step, wide


@inlined
def clear_cargo(loader: Loader) -> None:
    loader.cargo.kg = loader.cargo.lots = 0


@inlined
def add_cargo(loader: Loader, layout: int, product: int, litres: float) -> None:
    """Add a delivery. With a meter, or with no compartments, the deliveries of one product make one lot."""
    cargo, tanker = loader.cargo, loader.layouts[layout]
    cargo.kg += litres * loader.kg_per_litre[product]
    for index in range(cargo.lots if tanker.metered or tanker.compartments == 0 else 0):
        if loader.lots[index].product == product:
            loader.lots[index].litres += litres
            return
    if cargo.lots < len(loader.lots):  # by then they outnumber the compartments anyway
        loader.lots[cargo.lots].product, loader.lots[cargo.lots].litres = product, litres
        cargo.lots += 1


@step
def cargo_fits(loader: Loader, layout: int) -> bool:
    """Return whether the cargo keeps the weight limit, and each lot can have compartments that hold it."""
    cargo, tanker, lots = loader.cargo, loader.layouts[layout], loader.lots
    if cargo.kg > tanker.max_kg:
        return False
    for index in range(cargo.lots if tanker.one_product else 0):
        if lots[index].product != lots[0].product:
            return False
    if tanker.compartments == 0 or cargo.lots > tanker.compartments:
        return tanker.compartments == 0
    # Lots that need the same sum of compartments are alike, so few different questions are ever asked.
    key, least = hash_of(np.uint64(~layout)), 0.0
    for index in range(cargo.lots):
        rank = _rank_of(loader, layout, lots[index].litres)
        if rank == tanker.sums:
            return False
        least += loader.sums[layout, rank]
        key += hash_of(np.uint64(lots[index].product << 20 | rank))
    if least > loader.sums[layout, tanker.sums - 1] + SLACK:
        return False
    slot = (key >> np.uint64(1)) & np.uint64(len(loader.answers) - 1)
    if (loader.answers[slot] ^ key) > np.uint64(1):
        loader.answers[slot] = key & ~np.uint64(1) | np.uint64(_lots_fit(loader, layout))
    return bool(loader.answers[slot] & np.uint64(1))


@inlined
def _rank_of(loader: Loader, layout: int, litres: float) -> int:
    """Return the rank of the least sum of compartments that holds so much, or the number of sums."""
    sums, rank, left = loader.sums[layout], 0, wide(loader.layouts[layout].sums)
    while left > 1:  # a binary search with no branch to mispredict
        half = left >> 1
        rank, left = rank + half * (sums[rank + half - 1] + SLACK < litres), left - half
    return int(rank + (sums[rank] + SLACK < litres))


@step
def _lots_fit(loader: Loader, layout: int) -> bool:
    """Return whether all lots find compartments, by dynamic programming over sets of compartments."""
    count, progress = loader.layouts[layout].compartments, loader.progress
    for used in range(1 << count):
        progress[used].lots, progress[used].litres = 0, 0.0
    for used in range(1 << count):
        done, poured = progress[used].lots, progress[used].litres
        if done == loader.cargo.lots:
            return True
        lot = loader.lots[done]
        for at in range(count):
            compartment, further = loader.compartments[layout][at], progress[used | 1 << at]
            if used >> at & 1:
                continue
            suits = compartment.product == ANY_PRODUCT or compartment.product == lot.product
            litres = poured + compartment.litres * suits
            placed = litres + SLACK >= lot.litres
            if (done + placed, 0.0 if placed else litres) > (further.lots, further.litres):
                further.lots, further.litres = done + placed, 0.0 if placed else litres
    return False


@step
def most_that_fits(
    loader: Loader, layout: int, product: int, least: float, most: float, whole: bool
) -> float:
    """Add a delivery, and return the most litres in this range that it can have, or 0 if not even the least.

    With `whole`, it takes no further compartment that it would leave part filled.
    """
    add_cargo(loader, layout, product, least)
    if not cargo_fits(loader, layout):
        return 0.0
    cargo, tanker, sums = loader.cargo, loader.layouts[layout], loader.sums[layout]
    if loader.kg_per_litre[product] > 0:
        most = min(most, least + (tanker.max_kg - SLACK - cargo.kg) / loader.kg_per_litre[product])
    if tanker.compartments == 0:
        return most
    index = cargo.lots - 1
    while loader.lots[index].product != product:
        index -= 1
    lot = loader.lots[index]
    others = lot.litres - least
    low = _rank_of(loader, layout, lot.litres)
    high = min(_rank_of(loader, layout, others + most), tanker.sums - 1)
    high -= whole and sums[high] > others + most + SLACK
    while low < high:
        middle = (low + high + 1) >> 1
        lot.litres = sums[middle]
        if cargo_fits(loader, layout):
            low = middle
        else:
            high = middle - 1
    return float(min(most, sums[low] - others))
