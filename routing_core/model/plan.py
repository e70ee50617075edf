"""The plan as dispatchers, files and route tables see it. Fields are named as in the JSON."""

import datetime as dt
import math
from dataclasses import dataclass, field
from itertools import combinations
from zoneinfo import ZoneInfo

from routing_core.model.clock import minutes_since_midnight
from routing_core.model.problem import Call, Problem, VisitKey
from routing_core.model.schedule import Schedule, Score, Trip

PLAN_FORMAT = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class Delivery:
    """What a stop draws of one product from one compartment."""

    product: str | None = None  # None in an input with no products
    litres: float
    compartment: int | None = None  # from 1. None in a tanker with no compartments
    delivery_id: str | None = None  # the same for every compartment of the product at that stop


@dataclass(frozen=True, slots=True, kw_only=True)
class Load:
    """What one compartment holds on a trip, or all of one product in a tanker with no compartments."""

    compartment: int | None = None
    capacity_litres: float | None = None
    product: str | None = None
    litres: float  # 0 if it stays empty
    kg: float | None = None  # None if the density is not known
    stops: tuple[int, ...] = ()  # those that draw from it, counted from 1 within the trip


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop:
    station_id: str
    litres: float
    arrive: dt.datetime
    unload: dt.datetime  # when unloading starts, after any waiting
    leave: dt.datetime
    filled: bool = True
    deadline: dt.datetime | None = None
    date: dt.date | None = None  # of the demand that it serves. None only in a plan that does not say
    deliveries: tuple[Delivery, ...] = ()  # empty where there are neither products nor compartments
    fits_from: dt.datetime | None = None  # when its tanks are sure to have room. None if they have it all day
    delivery_id: str | None = None  # None if it names its products, each of which then has its own

    @property
    def delivery_ids(self) -> dict[str, str]:
        """The id of each product's delivery, with "" for no product. Empty in a plan that has no ids."""
        ids = {entry.product or "": entry.delivery_id for entry in self.deliveries} or {"": self.delivery_id}
        return {product: name for product, name in ids.items() if name}

    @property
    def litres_by_product(self) -> dict[str, float]:
        """With "" for no product."""
        litres: dict[str, float] = {}
        for delivery in self.deliveries:
            litres[delivery.product or ""] = litres.get(delivery.product or "", 0.0) + delivery.litres
        return litres or {"": self.litres}


@dataclass(frozen=True, slots=True, kw_only=True)
class Break:
    start: dt.datetime
    end: dt.datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Approach:
    """The drive from where a shift starts to the terminal of its first trip."""

    from_id: str
    depart: dt.datetime
    arrive: dt.datetime
    km: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Purchase:
    """What a trip loads of one product that has a price."""

    product: str | None = None
    litres: float
    price: float  # of a litre
    premium: float = 0.0  # the part of that price which counts in the trip's cost


@dataclass(frozen=True, slots=True, kw_only=True)
class Route:
    """One trip. A shift's fixed cost falls to its first trip, and a wait between two trips to the later."""

    date: dt.date
    vehicle_id: str
    trip: int
    terminal_id: str
    km: float
    cost: float
    load: dt.datetime  # when loading starts
    depart: dt.datetime
    back: dt.datetime
    stops: tuple[Stop, ...]
    locked: bool = False  # kept from the previous plan, by a lock or because it has left
    breaks: tuple[Break, ...] = ()  # those on a leg. A wait that is long enough is a break too
    # These are None in a plan that does not say.
    duty_min: float | None = None  # since the shift's first loading, or else since the trip before
    driving_min: float | None = None
    break_min: float | None = None  # on legs, and in waits that are the driver's breaks
    load_plan: tuple[Load, ...] = ()  # empty where there are neither products nor compartments
    to_id: str = ""  # the place that it reaches at `back`. If it is left out, that is its terminal
    approach: Approach | None = None  # its `km`, `breaks` and minutes include this
    purchases: tuple[Purchase, ...] = ()  # empty where there are no prices
    saving: float = 0.0  # how much less it costs than if its shift had loaded at its own terminal
    trip_id: str | None = None  # None only in a plan that does not say

    def __post_init__(self) -> None:
        if not self.to_id:
            object.__setattr__(self, "to_id", self.terminal_id)

    @property
    def litres(self) -> float:
        return sum(stop.litres for stop in self.stops)

    @property
    def litres_by_product(self) -> dict[str, float]:
        """What it loads, with "" for no product."""
        litres: dict[str, float] = {}
        for stop in self.stops:
            for product, amount in stop.litres_by_product.items():
                litres[product] = litres.get(product, 0.0) + amount
        return litres

    @property
    def start(self) -> dt.datetime:
        """When its approach begins, or else its loading."""
        return self.approach.depart if self.approach else self.load

    @property
    def places(self) -> list[str]:
        """The ids of all the places that it passes, in order."""
        origin = [self.approach.from_id] if self.approach else []
        return [*origin, self.terminal_id, *(stop.station_id for stop in self.stops), self.to_id]


@dataclass(frozen=True, slots=True, kw_only=True)
class Unserved:
    """An unmet requirement. `date` is that of its row."""

    station_id: str
    date: dt.date
    due: dt.date
    reason: str
    detail: str
    product: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Shortfall:
    """A day on which a tank is under its minimum."""

    station_id: str
    product: str | None = None
    date: dt.date
    litres: float  # how far the lowest level is under the minimum, plus the sales lost
    start: dt.datetime
    reason: str
    detail: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Level:
    """One tank on one day."""

    station_id: str
    product: str | None = None
    date: dt.date
    capacity_litres: float
    min_litres: float
    opening_litres: float
    sales_litres: float  # as forecast, the lost ones too
    delivered_litres: float = 0.0
    delivered_at: dt.datetime | None = None
    lowest_litres: float
    closing_litres: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    start: dt.date
    days: int
    distance_km: float
    cost: float
    lower_bound: float | None = None
    solve_seconds: float = 0.0
    routes: tuple[Route, ...] = ()
    unserved: tuple[Unserved, ...] = ()
    unserved_priority: float = 0.0
    missing_trips: int = 0
    zone: str = "Europe/Warsaw"
    legs_estimated: bool = False
    method: str | None = None
    seed: int | None = None
    anneal_cost: float | None = None
    refine_cost: float | None = None
    winner: str | None = None  # "anneal" or "refine"
    solver: str | None = None  # "gurobi" or "highs", whichever ran
    notes: tuple[str, ...] = ()  # what a dispatcher should know about this plan
    shortfalls: tuple[Shortfall, ...] = ()
    levels: tuple[Level, ...] = ()  # by tank, and then by date
    holding_cost: float = 0.0  # the part of `cost` that falls to no route
    # These say where a plan is from, and are None unless it was published, or edited.
    plan_id: int | None = field(default=None, compare=False)
    author: str | None = field(default=None, compare=False)
    reason: str | None = field(default=None, compare=False)

    @property
    def complete(self) -> bool:
        """Whether every requirement is met, no tank runs short and no trip is missing."""
        return not (self.unserved or self.shortfalls or self.missing_trips)

    @property
    def fuel_cost(self) -> float | None:
        """The whole bill for the fuel, of which `cost` holds only the premium. None if none has a price."""
        bills = [entry.litres * entry.price for route in self.routes for entry in route.purchases]
        return round(math.fsum(bills), 6) if bills else None

    @property
    def gap(self) -> float | None:
        """The share by which the cost may exceed the best possible: 0 if optimal, None if unknown."""
        if self.lower_bound is None:
            return None
        if self.cost - self.lower_bound <= max(5e-4, 1e-9 * self.cost):
            return 0.0
        return self.cost / self.lower_bound - 1 if self.lower_bound > 0 else None


def no_time(date: dt.date) -> dt.datetime:
    """What stands for each time of a trip in a plan that states none."""
    return dt.datetime.combine(date, dt.time(), dt.UTC)


def plan_score(plan: Plan) -> Score:
    return Score(plan.unserved_priority, plan.missing_trips, plan.cost)


def routes_by_shift(plan: Plan, start: dt.date) -> dict[tuple[int, str], list[Route]]:
    """A plan's routes in driving order, by vehicle and by day counted from `start`."""
    shifts: dict[tuple[int, str], list[Route]] = {}
    for route in sorted(plan.routes, key=lambda route: route.trip):
        shifts.setdefault(((route.date - start).days, route.vehicle_id), []).append(route)
    return shifts


def trip_of(route: Route, problem: Problem) -> Trip:
    """What a plan from another tool leaves out of a stop is taken to be what can be meant."""
    day = problem.day(route.date)
    shift = problem.shifts.get((day, route.vehicle_id))

    def call(stop: Stop) -> Call:
        days = [problem.day(stop.date)] if stop.date else shift.days if shift else [day]
        on = next((on for on in days if (on, stop.station_id) in problem.products_at), days[0])
        if not stop.date and stop.station_id in problem.stop_minutes and stop.unload != no_time(route.date):
            on = problem.day(stop.unload.astimezone(ZoneInfo(problem.zone)).date())
        made = Call(on, stop.station_id, _products(problem, (on, stop.station_id), stop))
        if problem.chooses_litres(made):
            made = made._replace(litres=_stated_litres(made, stop))
        return _at_tanks(problem, made, stop, route.date) if problem.has_tanks(made) else made

    trip = tuple(map(call, route.stops))
    if shift is None:
        return trip
    stated = route.load != no_time(route.date)
    loaded_on = problem.day(route.load.astimezone(ZoneInfo(problem.zone)).date()) if stated else day
    return shift.loaded_at(trip, problem.loading_on(route.terminal_id or shift.terminal_id, loaded_on))


def _products(problem: Problem, visit: VisitKey, stop: Stop) -> tuple[str, ...]:
    taken = problem.products_at.get(visit, ("",))
    if stop.deliveries:
        spelt = {product.casefold(): product for product in taken}
        return tuple(sorted({spelt.get(product.casefold(), product) for product in stop.litres_by_product}))
    choices = (choice for count in range(len(taken), 0, -1) for choice in combinations(taken, count))
    demands = ((choice, problem.demand(Call(*visit, choice))) for choice in choices if len(taken) > 1)
    return next(
        (choice for choice, demand in demands if demand and abs(demand.litres - stop.litres) < 0.01), taken
    )


def _at_tanks(problem: Problem, call: Call, stop: Stop, date: dt.date) -> Call:
    """Return a call with what its stated time implies. Its turn is the second of its day."""
    orders = [problem.tank_orders[key] for key in call.orders if key in problem.tank_orders]
    if stop.unload == no_time(date):
        return call._replace(for_order=bool(orders))
    second = round(60 * minutes_since_midnight(problem.date(call.day), stop.unload, problem.zone))
    in_time = all(60 * order.earliest - 1 <= second <= 60 * order.deadline + 1 for order in orders)
    several = problem.stations[call.station_id].stops_per_day > 1
    return call._replace(turn=second if several else 0, for_order=bool(orders) and in_time)


def _stated_litres(call: Call, stop: Stop) -> tuple[float, ...]:
    if not stop.deliveries:  # then the litres cannot be told apart
        return (stop.litres, *[0.0] * (len(call.products) - 1))
    stated = stop.litres_by_product.items()
    return tuple(
        round(sum(litres for name, litres in stated if name.casefold() == product.casefold()), 6)
        for product in call.products
    )


def schedule_of(plan: Plan, problem: Problem) -> Schedule:
    """Who goes where in a plan."""
    return {
        key: tuple(trip_of(route, problem) for route in routes)
        for key, routes in routes_by_shift(plan, problem.start).items()
    }
