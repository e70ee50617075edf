from dataclasses import dataclass, field
from typing import NamedTuple

from routing_core.jit import Int32, Record, as_record, by_reference, kernel, new_record, step, table_from


class Leg(Record):
    km: float
    origin: Int32
    closed: bool


@dataclass(frozen=True)
class Rates:
    per_km: float = 2.0


@dataclass(frozen=True)
class Prices:
    rates: Rates = field(default_factory=Rates)
    fixed: int = 5


class Inner(NamedTuple):
    legs: object
    total: object


class Outer(NamedTuple):
    prices: object
    inner: Inner


@step
def add_legs(outer):
    for leg in outer.inner.legs:
        outer.inner.total.km += 0 if leg.closed else outer.prices.rates.per_km * leg.km + outer.prices.fixed


@kernel
def run(outer):
    add_legs(by_reference(outer))


def test_a_kernel_reads_parameters_and_changes_a_record_in_place():
    legs = table_from(Leg, [{"km": 10, "closed": False}, {"km": 99, "closed": True}])
    total = new_record(Leg)
    run(Outer(as_record(Prices()), Inner(legs, total)))
    assert total["km"] == 25
