"""Regions, days and sectors share the allowances, so that their results are valid together."""

import random
from dataclasses import replace

import pytest

from routing_core.examples import generate
from routing_core.intake import build_problem
from routing_core.model import Allowance, AllowanceRow, Call, Legs, Loading, SupplyRow
from routing_core.planning import sector_count, sectors_to_allocate, split_days, split_regions
from routing_core.planning.shares import shared_allowances
from routing_core.planning.steady import steadied
from routing_core.rules import evaluate
from tests.exhaustive import best_schedule
from tests.problems import MONDAY, date, demand, shift, tiny_tables
from tests.rules.test_supply import problem_of

CHEAP_BUT_RATIONED = {
    "supply": (SupplyRow("T", price=5.1), SupplyRow("U", price=5.0)),
    "allowances": (AllowanceRow("U", date(0), date(1), 25_000),),
}


@pytest.mark.parametrize("seed", range(20))
def test_shares_hold_what_is_used_and_add_up_to_no_more_than_the_whole(seed):
    draw = random.Random(seed)
    whole = Allowance("T", None, 0, 9, 100_000, reserve_litres=draw.choice([0, 30_000, 90_000]))
    used, wants = ({part: [draw.choice([0, 9_000, 33_000])] for part in "abc"} for _ in range(2))
    shares = {part: own for part, (own,) in shared_allowances([whole], used, wants).items()}
    assert all(shares[part].litres >= used[part][0] for part in shares)
    assert sum(own.litres for own in shares.values()) <= whole.litres
    assert (
        sum(own.litres - own.reserve_litres for own in shares.values())
        <= 100_000 - whole.reserve_litres + 1e-6
    )


def test_days_that_are_solved_apart_do_not_both_take_the_cheap_fuel():
    problem = problem_of(2, demands=[demand("B", 20_000), demand("B", 20_000, 1)], **CHEAP_BUT_RATIONED)
    at_home = {(day, "V1"): ((Call(day, "B"),),) for day in range(2)}
    for start in at_home, best_schedule(problem):
        days = split_days(problem, start).values()
        outcome = evaluate(problem, {key: duty for day in days for key, duty in best_schedule(day).items()})
        assert outcome.violations == []
        assert not evaluate(problem, start).score.beats(outcome.score)


def test_an_old_trip_is_not_put_back_if_another_has_taken_its_allowance():
    problem = problem_of(2, demands=[demand("A", 20_000), demand("B", 20_000, 1)], **CHEAP_BUT_RATIONED)
    cheap, dear = Loading("U"), None
    old, new = (
        {(0, "V1"): ((Call(0, "A", loading=first),),), (1, "V1"): ((Call(1, "B", loading=second),),)}
        for first, second in ((cheap, dear), (dear, cheap))
    )
    assert evaluate(problem, steadied(problem, old, new)).violations == []


def test_load_at_joins_networks_only_where_a_leg_does():
    fleet = [shift("V1", load_at="any"), shift("V2", terminal_id="U", load_at="any")]
    tables = tiny_tables([demand("A", 100), demand("B", 100)], fleet, legs={"T A": 5, "U B": 5})
    regions = split_regions(build_problem(tables, MONDAY))
    assert [[own.terminal_ids for own in region.fleet] for region in regions] == [[("T",)], [("U",)]]
    joined = replace(
        tables, shifts=fleet[:1], legs=Legs.of([("T", "A", 5, 5), ("T", "U", 5, 5), ("U", "B", 5, 5)])
    )
    (region,) = split_regions(build_problem(joined, MONDAY))
    assert region.station_ids == ["A", "B"]


def test_a_large_joined_network_is_cut_into_even_sectors_that_share_nothing():
    tables = generate(stations=400, terminals=8, days=1, seed=1, start=MONDAY, connected=True, supply=True)
    (region,) = split_regions(build_problem(tables))
    sectors = sectors_to_allocate(region, {})
    assert len(sectors) == sector_count(region) == 4
    for name in "shifts", "demands":
        assert sorted(key for sector in sectors for key in getattr(sector, name)) == sorted(
            getattr(region, name)
        )
    assert max(len(sector.station_ids) for sector in sectors) <= 1.25 * 100
    for number, allowance in enumerate(region.allowances):
        assert (
            0.99 * allowance.litres
            < sum(one.allowances[number].litres for one in sectors)
            <= allowance.litres
        )
    tied = replace(region, shifts={key: replace(own, load_at=()) for key, own in region.shifts.items()})
    assert sector_count(tied) == 1
