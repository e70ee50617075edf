"""The problem as solvers see it: one horizon, with every default and calendar rule resolved.

Days count from the horizon's start. Times are minutes elapsed since that day's local midnight.
"""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from routing_core.model.clock import DAY, elapsed
from routing_core.model.compartments import Compartment
from routing_core.model.hours import Span
from routing_core.model.roads import Roads
from routing_core.model.sales_hours import shares_sold
from routing_core.model.supply import Allowance, Loading, Supply
from routing_core.model.tables import Station, Terminal, Yard
from routing_core.model.tank import Tank

EPS = 1e-6  # litres and minutes closer than this are equal

ShiftKey = tuple[int, str]  # day, vehicle id
VisitKey = tuple[int, str]  # day, station id
TankKey = tuple[str, str]  # station id, product. In an input with no products, that is ""
OrderKey = tuple[int, str, str]  # day, station id, product


class Call(NamedTuple):
    """A stop, before its times are known."""

    day: int  # of the demands that it serves: the shift's own, or for a night shift the next
    station_id: str
    products: tuple[str, ...] = ("",)  # in alphabetical order
    litres: tuple[float, ...] = ()  # for each of them, if any is a tank or a split order. Otherwise empty
    turn: int = 0  # among a station's stops of one day, a tank's deliveries count in rising order of this
    for_order: bool = False  # whether it must start within the times of that day's orders at its tanks
    # Where and when its trip is loaded, the same on all of the trip's calls. None is the first run of days
    # at the shift's own terminal, which is never written out.
    loading: Loading | None = None

    @property
    def visit(self) -> VisitKey:
        return self.day, self.station_id

    @property
    def orders(self) -> list[OrderKey]:
        return [(self.day, self.station_id, product) for product in self.products]


@dataclass(frozen=True, slots=True)
class Demand:
    """What a station takes of a product if it is served on one day. For a tank, it is the most."""

    litres: float
    service_min: float = 0.0
    earliest: float = 0.0
    deadline: float = math.inf
    hours: tuple[Span, ...] | None = None  # sorted and disjoint; None is always open
    split: bool = False  # whether it may come in several deliveries on its date

    def windows(self) -> list[Span]:
        """The spans in which unloading may start, all rules taken together."""
        hours = ((0.0, math.inf),) if self.hours is None else self.hours
        spans = [(max(opens, self.earliest), min(closes, self.deadline)) for opens, closes in hours]
        return [(opens, closes) for opens, closes in spans if opens <= closes]

    def together_with(self, other: "Demand") -> "Demand":
        """Both at one stop. They have the same hours, though one may list more of them."""
        return Demand(
            self.litres + other.litres,
            self.service_min + other.service_min,
            max(self.earliest, other.earliest),
            min(self.deadline, other.deadline),
            self.hours and other.hours and min(self.hours, other.hours, key=len),
            self.split or other.split,
        )

    def later(self, minutes: float) -> "Demand":
        """The same, on a clock that started so much earlier."""
        hours = self.hours and tuple((opens + minutes, closes + minutes) for opens, closes in self.hours)
        return replace(self, earliest=self.earliest + minutes, deadline=self.deadline + minutes, hours=hours)


@dataclass(frozen=True, slots=True)
class Requirement:
    """A tank that must be filled on one of some days. `first_day` is negative if it carries over."""

    station_id: str
    first_day: int
    last_day: int
    product: str = ""

    @property
    def days(self) -> range:
        return range(max(0, self.first_day), self.last_day + 1)

    @property
    def tank(self) -> TankKey:
        return self.station_id, self.product

    @property
    def orders(self) -> list[OrderKey]:
        """Filling any of these meets it."""
        return [(day, self.station_id, self.product) for day in self.days]


class Resumed(NamedTuple):
    """A shift's state after the trips that it has already made."""

    back: float  # from the last of them. Pay runs from here, and so may a break
    driven_since_break: float = 0.0
    worked_since_break: float = 0.0
    place_id: str | None = None  # where the last of them ended. None is its home


class Transfer(NamedTuple):
    """The drive that takes a tanker to the home of its next shift. It is no part of a plan."""

    tanker_id: str
    from_id: str
    to_id: str
    km: float
    minutes: float
    next_shift: ShiftKey


@dataclass(frozen=True, slots=True)
class Shift:
    """One vehicle on one day. Equal shifts are interchangeable."""

    day: int
    terminal_id: str
    capacity_litres: float
    loading_min: float = 0.0
    start: float = 0.0
    end: float = math.inf
    full_load: bool = False
    min_trips: int = 0
    max_trips: int = 1
    cost_per_km: float = 1.0
    fixed_cost: float = 0.0
    overnight: bool = False  # whether it may serve the next day's demands too
    cost_per_hour: float = 0.0
    max_shift_min: float = math.inf  # from the first loading, or from `resumed.back`, to the last return
    max_driving_min: float = math.inf
    break_after_min: float = math.inf
    break_min: float = 45.0
    resumed: Resumed | None = None  # None if the first loading is still to come, and so is free
    compartments: tuple[Compartment, ...] = ()
    metered: bool = True
    max_load_kg: float = math.inf
    break_after_work_min: float = math.inf
    equipment: frozenset[str] = frozenset()
    yard_id: str | None = None  # None if it is parked at its terminal
    load_at: tuple[str, ...] = ()  # the terminals at which it may load besides its own, in order
    pinned: frozenset[VisitKey] = frozenset()  # the stops that no other shift may make

    @property
    def home_id(self) -> str:
        """The place at which it ends."""
        return self.yard_id or self.terminal_id

    @property
    def origin_id(self) -> str:
        """The place at which it starts: its home, unless it is resumed elsewhere."""
        return (self.resumed and self.resumed.place_id) or self.home_id

    @property
    def terminal_ids(self) -> tuple[str, ...]:
        """Every terminal at which it may load, its own first."""
        return self.terminal_id, *self.load_at

    def loading_of(self, call: Call) -> Loading:
        """Return where and when the fuel for one of its calls is loaded."""
        return call.loading or Loading(self.terminal_id)

    def loaded_at(self, trip: tuple[Call, ...], loading: Loading) -> tuple[Call, ...]:
        """Return one of its trips as loaded there and then."""
        stated = None if loading == Loading(self.terminal_id) else loading
        return tuple(call._replace(loading=stated) for call in trip)

    @property
    def days(self) -> range:
        """Those whose demands it may serve."""
        return range(self.day, self.day + 1 + self.overnight)

    @property
    def takes_breaks(self) -> bool:
        return min(self.break_after_min, self.break_after_work_min) < math.inf

    @property
    def limits_driver(self) -> bool:
        limits = self.max_shift_min, self.max_driving_min, self.break_after_min, self.break_after_work_min
        return min(limits) < math.inf

    def unlimited(self) -> "Shift":
        """The same with no limits on its driver."""
        return replace(
            self,
            max_shift_min=math.inf,
            max_driving_min=math.inf,
            break_after_min=math.inf,
            break_after_work_min=math.inf,
        )


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """What is to be planned. Made by `read`; only `start`, `days`, `zone` and `warnings` are public."""

    start: dt.date
    days: int
    zone: str
    terminals: Mapping[str, Terminal]
    stations: Mapping[str, Station]
    roads: Roads
    shifts: Mapping[ShiftKey, Shift]
    demands: Mapping[OrderKey, Demand]  # only those with litres
    requirements: tuple[Requirement, ...]
    visit_limits: Mapping[TankKey, int]  # for every tank that has a demand
    warnings: tuple[str, ...] = ()
    tankers: Mapping[ShiftKey, str] = field(default_factory=dict)  # the truck that each shift drives
    densities: Mapping[str, float] = field(default_factory=dict)  # kg a litre, by product
    stop_limits: Mapping[VisitKey, int] = field(default_factory=dict)  # where not all stops_per_day are left
    tanks: Mapping[TankKey, Tank] = field(default_factory=dict)  # each has a demand on the days open to it
    stop_minutes: Mapping[str, float] = field(default_factory=dict)  # by station, for a stop at its tanks
    tank_orders: Mapping[OrderKey, Demand] = field(default_factory=dict)  # litres, earliest and deadline
    needs: Mapping[str, frozenset[str]] = field(default_factory=dict)  # the equipment, by station
    yards: Mapping[str, Yard] = field(default_factory=dict)
    supply: Supply = field(default_factory=Supply)
    allowances: tuple[Allowance, ...] = ()
    transfers: tuple[Transfer, ...] = ()
    pinned: frozenset[VisitKey] = frozenset()  # the stops that only one shift may make

    def date(self, day: int) -> dt.date:
        return self.start + dt.timedelta(days=day)

    def day(self, date: dt.date) -> int:
        return (date - self.start).days

    def midnight(self, day: int, seen_from: int = 0) -> float:
        """When a day begins, on the clock of another."""
        return elapsed(self.date(seen_from), DAY * (day - seen_from), self.zone)

    def day_minutes(self, day: int) -> float:
        return self.midnight(day + 1, day)

    def demand(self, call: Call, shift: Shift | None = None) -> Demand | None:
        """What a call's products come to, on its own day's clock or on a shift's.

        None if it may not be made.
        """
        joint = None
        for product in call.products:
            if (demand := self.demands.get((call.day, call.station_id, product))) is None:
                return None
            joint = joint.together_with(demand) if joint else demand
            if call.for_order and (order := self.tank_orders.get((call.day, call.station_id, product))):
                joint = joint.together_with(Demand(0.0, 0.0, order.earliest, order.deadline, joint.hours))
        at_tanks = self.has_tanks(call)
        if joint and at_tanks and call.station_id in self.stop_minutes:
            joint = replace(joint, service_min=joint.service_min + self.stop_minutes[call.station_id])
        if joint and (at_tanks or call.litres):
            joint = replace(joint, litres=sum(call.litres))
        if joint is None or shift is None or call.day == shift.day:
            return joint
        return joint.later(self.midnight(call.day, shift.day)) if call.day in shift.days else None

    def has_tanks(self, call: Call) -> bool:
        """Return whether a call delivers to at least one tank."""
        return bool(self.tanks) and any((call.station_id, product) in self.tanks for product in call.products)

    def chooses_litres(self, call: Call) -> bool:
        """Return whether a call states its litres, because it delivers to a tank or a split order."""
        return self.has_tanks(call) or not self.split_orders.isdisjoint(call.orders)

    def sales_curve(self, key: TankKey, day: int) -> list[float]:
        """Return the litres that a tank is forecast to have sold by each hour of elapsed time in a day.

        It starts with 0, and has one more entry than the day has hours.
        """
        tank = self.tanks[key]
        return [tank.sales[day] * share for share in shares_sold(tank.hourly, self.date(day), self.zone)]

    def stops_allowed(self, visit: VisitKey) -> int:
        return self.stop_limits.get(visit, self.stations[visit[1]].stops_per_day)

    def admits(self, station_id: str, shift: Shift, day: int | None = None) -> bool:
        """Return whether a shift may call at a station on a day, which by default is its own.

        Its tanker must be small enough and have all that the station needs, and no other may have the pin.
        """
        station, visit = self.stations[station_id], (shift.day if day is None else day, station_id)
        if visit in self.pinned and visit not in shift.pinned:
            return False
        if station_id in self.needs and not self.needs[station_id] <= shift.equipment:
            return False
        return station.max_vehicle_litres is None or shift.capacity_litres <= station.max_vehicle_litres

    def most_litres(self, shift: Shift, product: str) -> float:
        """Return the most of one product that a shift can carry on a trip."""
        room = sum(part.litres for part in shift.compartments if part.product in ("", product))
        by_weight = shift.max_load_kg / self.densities.get(product, 1.0)
        return min(shift.capacity_litres, room if shift.compartments else math.inf, by_weight)

    def supplies(self, terminal_id: str, station_id: str) -> bool:
        """Return whether the station may get that terminal's fuel."""
        sources = self.supply.sources.get(station_id)
        return sources is None or terminal_id in sources

    def loadings(self, shift: Shift) -> list[Loading]:
        """Return the loadings that are open at some time during the shift, its own terminal's first."""
        midnight = self.midnight(shift.day)
        start, end = midnight + shift.start, midnight + shift.end
        return [
            loading
            for terminal_id in shift.terminal_ids
            for loading in self.loadings_at(terminal_id)
            if any(opens <= end and start <= closes for opens, closes in self.supply.offer(loading).windows)
        ]

    def loadings_at(self, terminal_id: str) -> list[Loading]:
        """Return a terminal's runs of days, in order."""
        return self._loadings.get(terminal_id) or [Loading(terminal_id)]

    def loading_on(self, terminal_id: str, day: int) -> Loading:
        """Return the terminal's run of days that holds a day."""
        first, *later = self.loadings_at(terminal_id)
        return max((loading for loading in later if loading.day <= day), default=first)

    def loading_windows(self, loading: Loading) -> list[Span]:
        """Return the sorted spans in which loading may start, in minutes from the first midnight."""
        return list(self.supply.offer(loading).windows)

    def premium(self, loading: Loading, product: str) -> float:
        """Return what a litre costs there and then above its lowest price: inf if it cannot be had."""
        offer = self.supply.offer(loading)
        if not offer.has(product):
            return math.inf
        price = offer.prices.get(product)
        return 0.0 if price is None else price - self.supply.lowest_prices[product]

    @cached_property
    def places(self) -> dict[str, Terminal | Yard | Station]:
        """Every place that legs may join, by its id."""
        return {**self.terminals, **self.yards, **self.stations}

    @cached_property
    def _loadings(self) -> dict[str, list[Loading]]:
        loadings: dict[str, list[Loading]] = {}
        for loading in sorted(self.supply.offers):
            loadings.setdefault(loading.terminal_id, []).append(loading)
        return loadings

    @cached_property
    def fleet(self) -> dict[Shift, list[ShiftKey]]:
        """The shifts, grouped into kinds that are interchangeable."""
        kinds: dict[Shift, list[ShiftKey]] = {}
        for key, shift in self.shifts.items():
            kinds.setdefault(shift, []).append(key)
        return kinds

    @cached_property
    def stations_with_tanks(self) -> frozenset[str]:
        return frozenset(station_id for station_id, _ in self.tanks)

    @cached_property
    def split_orders(self) -> frozenset[OrderKey]:
        """The orders that can come in parts: they may be split, and their stations take several stops."""
        allowed = (key for key, demand in self.demands.items() if demand.split)
        return frozenset(key for key in allowed if self.stations[key[1]].stops_per_day > 1)

    @cached_property
    def working_days(self) -> frozenset[int]:
        """Those whose demands some shift may serve."""
        return frozenset(day for shift in self.fleet for day in shift.days)

    @cached_property
    def products_at(self) -> dict[VisitKey, tuple[str, ...]]:
        """What each station takes on each day, in alphabetical order."""
        products: dict[VisitKey, tuple[str, ...]] = {}
        for day, station_id, product in sorted(self.demands):
            products[day, station_id] = (*products.get((day, station_id), ()), product)
        return products

    @cached_property
    def station_ids(self) -> list[str]:
        """Those with a demand, in order."""
        return sorted({station_id for _, station_id, _ in self.demands})

    @cached_property
    def products(self) -> list[str]:
        return sorted({product for _, _, product in self.demands})

    def __repr__(self) -> str:
        return (
            f"<Problem: {self.days} days from {self.start}, {len(self.stations)} stations, "
            f"{len(self.shifts)} shifts, {len(self.requirements)} requirements"
            + (f", {len(self.tanks)} tanks>" if self.tanks else ">")
        )
