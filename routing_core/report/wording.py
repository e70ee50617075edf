"""The sentences that the terminal and the page share."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from zoneinfo import ZoneInfo

from routing_core.model import (
    Change,
    Changes,
    Delivery,
    Kind,
    Level,
    Load,
    Plan,
    Problem,
    Route,
    Shortfall,
    Station,
    Stop,
    Terminal,
    Unserved,
    Visit,
    Yard,
    horizon,
)
from routing_core.report.hours import Hours, Rest
from routing_core.settings import settings

_Places = Mapping[str, Station | Terminal | Yard]

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")  # `strftime` would follow the locale
_SOLVERS = {"gurobi": "Gurobi", "highs": "HiGHS"}


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def shown_litres(litres: float) -> str:
    return f"{litres:,.2f}".rstrip("0").rstrip(".")


def day_text(date: dt.date) -> str:
    return f"{_WEEKDAYS[date.weekday()]} {date}"


def span_text(first: dt.date, last: dt.date) -> str:
    return day_text(first) if first == last else f"{day_text(first)} to {day_text(last)}"


def title(plan: Plan) -> str:
    return f"Plan for {span_text(plan.start, horizon(plan)[-1])}"


def dates_shown(plan: Plan) -> list[dt.date]:
    return sorted({*horizon(plan), *(route.date for route in plan.routes)})


def clock(at: dt.datetime, date: dt.date, zone: str) -> str:
    """A time of the shift of `date`: `06:30`, `01:10 +1d`, or `02:30 CET` in the hour that comes twice."""
    local = at.astimezone(ZoneInfo(zone))
    twice = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    days = (local.date() - date).days
    return local.strftime("%H:%M %Z" if twice else "%H:%M") + (f" {days:+}d" if days else "")


def later_days(routes: Sequence[Route], zone: str) -> str:
    """What `+1d` means on a shift's sheet. Empty if the shift is over by midnight."""
    date = routes[0].date
    days = (routes[-1].back.astimezone(ZoneInfo(zone)).date() - date).days
    return f"Times marked +1d are on {day_text(date + dt.timedelta(1))}." if days > 0 else ""


def other_day(stop: Stop, date: dt.date) -> str:
    """Says so if a stop serves the row of another date than its shift's."""
    return f"for {day_text(stop.date)}" if stop.date and stop.date != date else ""


def duration(minutes: float) -> str:
    """`9 h 05`, which cannot be taken for a clock time."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02}" if hours else f"{rest} min"


def hours_text(hours: Hours) -> str:
    breaks = f", breaks {duration(hours.break_min)}" if hours.rests else ""
    return f"On duty {duration(hours.duty_min)}, driving {duration(hours.driving_min)}{breaks}"


def rest_span(rest: Rest, date: dt.date, zone: str) -> str:
    return f"{clock(rest.start, date, zone)} to {clock(rest.end, date, zone)}"


def rest_place(rest: Rest, route: Route, problem: Problem) -> str:
    if rest.where == "terminal":
        return f"at {name(problem.terminals, route.terminal_id)}, before loading"
    if rest.where == "approach":
        return f"on the way to {name(problem.terminals, route.terminal_id)}, before loading"
    if rest.stop == len(route.stops):
        returns = route.to_id == route.terminal_id
        return "on the way back" if returns else f"on the way to {name(problem.places, route.to_id)}"
    station = name(problem.stations, route.stops[rest.stop].station_id)
    return f"on the way to {station}" if rest.where == "road" else f"at {station}, before unloading"


def name(places: _Places, place_id: str) -> str:
    """A place's name, or else its id. A kept trip may call at a place that the input no longer has."""
    place = places.get(place_id)
    return place.name if place and place.name else place_id


def label(places: _Places, place_id: str) -> str:
    """A place's name with its id."""
    text = name(places, place_id)
    return text if text == place_id else f"{text} ({place_id})"


def tank_label(problem: Problem, entry: Unserved | Shortfall | Level) -> str:
    return label(problem.stations, entry.station_id) + (f", {entry.product}" if entry.product else "")


def products_text(products: Iterable[tuple[str, float]]) -> str:
    """`diesel 7,000, pb95 3,000`. Empty in an input with no products."""
    return ", ".join(f"{product} {shown_litres(litres)}" for product, litres in products if product)


def delivery_text(delivery: Delivery) -> str:
    product = f"{delivery.product}: " if delivery.product else ""
    source = f" from no. {delivery.compartment}" if delivery.compartment else ""
    return f"{product}{shown_litres(delivery.litres)} l{source}"


def drawn_by(load: Load) -> str:
    return f"stop{'s' * (len(load.stops) > 1)} {', '.join(map(str, load.stops))}" if load.stops else ""


def load_text(route: Route) -> str:
    """What to load of each product, and the weight of it all if that is known."""
    litres: dict[str, float] = {}
    for load in route.load_plan:
        if load.litres and load.product:
            litres[load.product] = litres.get(load.product, 0.0) + load.litres
    weights = [load.kg for load in route.load_plan if load.litres]
    weight = "" if None in weights else f" Weight: {sum(filter(None, weights)):,.0f} kg."
    return f"Litres: {products_text(sorted(litres.items()))}.{weight}" if litres else ""


def saving_text(saving: float) -> str:
    """Return what the choice of terminals did, as the end of a sentence."""
    verb = "saves" if saving >= 0 else "costs"
    return f"{verb} {money(abs(saving), ',.2f')} against loading the same trips at each shift's own"


def verdict(plan: Plan) -> str:
    unmet = [f"{counted(len(plan.unserved), 'requirement')} unmet"] if plan.unserved else []
    missing = [f"{counted(plan.missing_trips, 'trip')} missing"] if plan.missing_trips else []
    tanks = len({(entry.station_id, entry.product) for entry in plan.shortfalls})
    short = [f"{counted(tanks, 'tank')} {'runs' if tanks == 1 else 'run'} short"] if tanks else []
    well = "No tank runs short, and every requirement is met" if plan.levels else "Every requirement is met"
    return ", ".join(short + unmet + missing) or well


def rarest_first(unserved: Sequence[Unserved]) -> list[Unserved]:
    """A rare reason points at a slip in the input, and must not drown in a general shortage."""
    reasons = Counter(entry.reason for entry in unserved)
    return sorted(unserved, key=lambda entry: reasons[entry.reason])


def quality(plan: Plan) -> str:
    """Return what the bound proves. The share is rounded up, so that "at most" stays true.

    The bound holds only for plans that serve as much, so one that leaves something undone is never "optimal".
    """
    if not plan.routes and not plan.complete:
        return "nothing is delivered"
    best = "the best possible" if plan.complete else "the cheapest plan that serves as much"
    if plan.gap is None and plan.lower_bound is not None and plan.lower_bound < 0:  # a share means nothing
        return f"at most {money(math.ceil(100 * (plan.cost - plan.lower_bound)) / 100)} above {best}"
    if plan.gap is None:
        return "no bound proven"
    if plan.gap == 0:
        return "optimal" if plan.complete else best
    decimals = 2 if plan.gap < 0.001 else 1
    percent = math.ceil(plan.gap * 10 ** (2 + decimals) * (1 - 1e-12)) / 10**decimals
    return f"at most {percent:.{decimals}f}% above {best}"


def money(amount: float, form: str = ".2f") -> str:
    """Return an amount with the currency of the settings, if they name one."""
    return f"{amount:{form}} {settings().currency}".rstrip()


def costs_its_km(plan: Plan) -> bool:
    return math.isclose(plan.cost, plan.distance_km, abs_tol=1e-4) and not plan.holding_cost


def cost_text(plan: Plan, cost: float) -> str:
    if costs_its_km(plan):
        return f"{cost:.2f} km"
    return money(cost) if settings().currency else f"cost {cost:.2f}"


def thousand_litres_text(plan: Plan) -> str:
    """Return what it takes to deliver 1,000 litres, without the fuel. Empty if nothing is delivered."""
    premium = sum(entry.litres * entry.premium for route in plan.routes for entry in route.purchases)
    litres = sum(route.litres for route in plan.routes)
    return cost_text(plan, 1000 * (plan.cost - premium) / litres) if litres else ""


def fullness_text(plan: Plan, problem: Problem) -> str:
    """The share of their capacity with which the tankers leave, over the trips whose shift is known."""
    litres = capacity = 0.0
    for route in plan.routes:
        if shift := problem.shifts.get((problem.day(route.date), route.vehicle_id)):
            litres, capacity = litres + route.litres, capacity + shift.capacity_litres
    return f"{litres / capacity:.0%} full" if capacity else ""


def stages(plan: Plan) -> list[tuple[str, str]]:
    """What each stage of solving reached, as a label and a text."""
    search = "Paper's method" if plan.method == "paper" else "Annealing"
    mip = "Arc MIP" if plan.method == "arc-mip" else "Refinement"
    rows = []
    if plan.anneal_cost is not None:
        rows.append((search, cost_text(plan, plan.anneal_cost)))
    if plan.refine_cost is not None:
        solver = f", with {_SOLVERS.get(plan.solver, plan.solver)}" if plan.solver else ""
        dearer = plan.anneal_cost is not None and plan.refine_cost > plan.anneal_cost + 0.005
        gain = "keeps the tanks better stocked or serves more" if plan.levels else "serves more"
        why = f", and it {gain}" if dearer and plan.winner == "refine" else ""
        rows.append((mip, cost_text(plan, plan.refine_cost) + solver + why))
    if plan.lower_bound is not None:
        rows.append(("Lower bound", cost_text(plan, plan.lower_bound)))
    return rows


def cautions(plan: Plan) -> list[str]:
    """The plan's notes, and what else its reader must know."""
    estimated = "Distances and times are estimated from coordinates, since the input gives them for no leg."
    return [*([estimated] if plan.legs_estimated else []), *plan.notes]


def short_shifts(plan: Plan, problem: Problem) -> list[str]:
    """A sentence for each shift that makes fewer trips than it must."""
    made = Counter((route.date, route.vehicle_id) for route in plan.routes)
    short = []
    for (day, vehicle_id), shift in problem.shifts.items():
        date = problem.date(day)
        if plan.missing_trips and made[date, vehicle_id] < shift.min_trips:
            trips = f"makes {counted(made[date, vehicle_id], 'trip')}, and must make {shift.min_trips}"
            short.append(f"{day_text(date)}: vehicle {vehicle_id} {trips}.")
    return short


def changes_text(found: Changes) -> str:
    """All the changes in one sentence."""
    if not found.dates:
        return "The two plans have no day in common."
    words: dict[Kind, str] = {
        "added": "added",
        "removed": "removed",
        "moved": "moved",
        "litres": "with new litres",
    }
    counts = [f"{counted(found.count(kind), 'stop')} {words[kind]}" for kind in words if found.count(kind)]
    km = found.km_after - found.km_before
    distance = f"{found.km_before:.1f} to {found.km_after:.1f} km ({km:+.1f})"
    return f"{', '.join(counts) or 'No stop has changed'}; {distance if abs(km) >= 0.05 else 'the same km'}."


def change_text(change: Change) -> str:
    """Where a changed stop is now, or where it was."""
    first, last = change.visits[0], change.visits[-1]
    litres = f"{shown_litres(last.litres)} litres"
    if shown_litres(first.litres) != shown_litres(last.litres):
        litres = f"{shown_litres(first.litres)} to {litres}"
    was, now = products_text(first.products), products_text(last.products)
    if was or now:
        litres += f" ({now})" if was == now else f" (was {was or 'no product'}; now {now or 'no product'})"
    if change.kind != "moved":
        return f"{_trip_text(last)}; {litres}"
    if first.terminal_id != last.terminal_id and first.vehicle_id == last.vehicle_id:
        litres += f"; loaded at {last.terminal_id}, not at {first.terminal_id}"
    if (first.trip_key, first.stop) == (last.trip_key, last.stop) and first.terminal_id != last.terminal_id:
        return f"{_trip_text(last)}; {litres}"
    if first.trip_key == last.trip_key:
        return f"{_trip_text(last)}, from stop {first.stop} to stop {last.stop}; {litres}"
    if (first.date, first.vehicle_id) == (last.date, last.vehicle_id):
        return f"{day_text(last.date)}, from {_vehicle_text(first)} to trip {last.trip}; {litres}"
    if first.date == last.date:
        return f"{day_text(last.date)}, from {_vehicle_text(first)} to {_vehicle_text(last)}; {litres}"
    return f"from {_trip_text(first)} to {_trip_text(last)}; {litres}"


def _trip_text(visit: Visit) -> str:
    return f"{day_text(visit.date)}, {_vehicle_text(visit)}"


def _vehicle_text(visit: Visit) -> str:
    return f"vehicle {visit.vehicle_id} trip {visit.trip}"
