"""What the search must know of prices and allowances for the sake of the days after the horizon."""

import math
import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from routing_core.model import Allowance, Loading, Problem, TankKey

# By station and terminal: what it costs to bring a litre, where some shift can.
HaulCosts = Mapping[str, Mapping[str, float]]

_RESERVE_MARGIN_DAYS = 2  # of sales, since a delivery just before an allowance ends lasts beyond it
_RESERVE_WEIGHT = 2.0  # times the most that a litre can gain by coming from another terminal


def expected_premiums(problem: Problem, hauls: HaulCosts) -> dict[TankKey, float]:
    """Return what each tank can expect to pay for a litre after the horizon, beyond the cheapest haul.

    That is the premium at its station's best terminal, and the longer haul from there. A terminal whose
    allowance will not last does not count, since one litre more has to come from elsewhere.
    """
    if not problem.supply.offers:
        return {}
    best = _best_terminals(problem, hauls, ())
    scarce = [entry for entry in _outlasting(problem) if _is_scarce(problem, entry, best)]
    expected = {}
    for key, terminal_id in {**best, **_best_terminals(problem, hauls, scarce)}.items():
        loading = _after_horizon(problem, terminal_id)
        premium = problem.premium(loading, key[1])
        if any(entry.covers(loading, key[1]) for entry in scarce):
            # It has no other source, so each litre that it takes sends another station elsewhere.
            premium = max(premium, _least_unrationed(problem, hauls, key[1], scarce))
        expected[key] = premium + hauls[key[0]][terminal_id] - min(hauls[key[0]].values())
    return expected


def with_reserves(problem: Problem, hauls: HaulCosts) -> tuple[Allowance, ...]:
    """Return the allowances, each keeping back what tanks with no other source need until its end."""
    outlasting = _outlasting(problem)
    sources = {key: _sources(problem, hauls, key) for key in problem.tanks} if outlasting else {}
    premiums = [
        premium
        for terminal_id in _usable(hauls)
        for loading in problem.loadings_at(terminal_id)
        for product in problem.products
        if (premium := problem.premium(loading, product)) < math.inf
    ]
    dearest_haul = max((min(costs.values()) for costs in hauls.values() if costs), default=0.0)
    gain = max(premiums, default=0.0) - min(premiums, default=0.0) + dearest_haul

    def reserved(allowance: Allowance) -> Allowance:
        dependent = [
            key
            for key, terminal_ids in sources.items()
            if terminal_ids == [allowance.terminal_id] and allowance.product in (None, key[1])
        ]
        days = allowance.last_day + 1 - problem.days + _RESERVE_MARGIN_DAYS
        litres = min(allowance.litres, math.ceil(days * _daily_sales(problem, dependent)))
        return replace(allowance, reserve_litres=litres, reserve_cost=_RESERVE_WEIGHT * gain * bool(litres))

    return tuple(reserved(entry) if entry in outlasting else entry for entry in problem.allowances)


def _outlasting(problem: Problem) -> list[Allowance]:
    return [entry for entry in problem.allowances if entry.last_day >= problem.days]


def _usable(hauls: HaulCosts) -> set[str]:
    return {terminal_id for costs in hauls.values() for terminal_id in costs}


def _after_horizon(problem: Problem, terminal_id: str) -> Loading:
    return problem.loading_on(terminal_id, problem.days)


def _daily_sales(problem: Problem, keys: Sequence[TankKey]) -> float:
    return sum(statistics.fmean(problem.tanks[key].sales) for key in keys)


def _sources(problem: Problem, hauls: HaulCosts, key: TankKey, scarce: Sequence[Allowance] = ()) -> list[str]:
    """Return the terminals from which a tank can be supplied after the horizon, leaving out the scarce."""
    loadings = (_after_horizon(problem, terminal_id) for terminal_id in hauls.get(key[0], ()))
    return [
        loading.terminal_id
        for loading in loadings
        if problem.supply.offer(loading).has(key[1])
        and not any(entry.covers(loading, key[1]) for entry in scarce)
    ]


def _best_terminals(problem: Problem, hauls: HaulCosts, scarce: Sequence[Allowance]) -> dict[TankKey, str]:
    """A station's products come on one trip, so they share a terminal if there is one that has them all."""
    sources = {key: _sources(problem, hauls, key, scarce) for key in problem.tanks}
    stations: dict[str, list[TankKey]] = defaultdict(list)
    for key in filter(sources.get, sources):
        stations[key[0]].append(key)

    def cheapest(keys: Sequence[TankKey], terminal_ids: Sequence[str]) -> str:
        def cost(terminal_id: str) -> float:
            loading, haul = _after_horizon(problem, terminal_id), hauls[keys[0][0]][terminal_id]
            return sum(
                (1 + _daily_sales(problem, [key])) * (haul + problem.premium(loading, key[1])) for key in keys
            )

        return min(terminal_ids, key=cost)

    best: dict[TankKey, str] = {}
    for keys in stations.values():
        if shared := [place for place in sources[keys[0]] if all(place in sources[key] for key in keys)]:
            best |= dict.fromkeys(keys, cheapest(keys, shared))
        else:
            best |= {key: cheapest([key], sources[key]) for key in keys}
    return best


def _is_scarce(problem: Problem, allowance: Allowance, best: Mapping[TankKey, str]) -> bool:
    """Return whether the tanks that like its terminal best will sell more than it has left."""
    keys = [
        key for key, at in best.items() if at == allowance.terminal_id and allowance.product in (None, key[1])
    ]
    days = allowance.last_day + 1 - max(0, allowance.first_day) + _RESERVE_MARGIN_DAYS
    return days * _daily_sales(problem, keys) > allowance.litres


def _least_unrationed(problem: Problem, hauls: HaulCosts, product: str, scarce: Sequence[Allowance]) -> float:
    loadings = (_after_horizon(problem, terminal_id) for terminal_id in _usable(hauls))
    free = (loading for loading in loadings if not any(entry.covers(loading, product) for entry in scarce))
    premiums = (problem.premium(loading, product) for loading in free)
    return min((premium for premium in premiums if premium < math.inf), default=-math.inf)
