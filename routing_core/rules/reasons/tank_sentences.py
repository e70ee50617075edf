"""The sentences that say why a tank runs short, and what would help."""

from collections.abc import Sequence

from routing_core.model import DAY, Problem, TankKey, clock_text, listed, litres_text
from routing_core.rules.reasons.extra_trips import ExtraTrip, Obstacle
from routing_core.rules.reasons.spells import Spell
from routing_core.rules.tanks import DROP, Levels, TankDay

# In the order in which the reasons are given.
_REASONS = {
    "min_drop_litres": "exceeds_capacity",
    "full_load": "cannot_fill_tanker",
    "stops_per_day": "visit_limit",
    "max_visits": "visit_limit",
    "legs": "visit_limit",  # of a station on the way
}


def reason_against(extra: ExtraTrip) -> str:
    """Return the first reason that keeps a helpful trip from being made."""
    columns = {obstacle.column for obstacle in extra.obstacles}
    return next((reason for column, reason in _REASONS.items() if column in columns), "fleet_exhausted")


def what_would_help(problem: Problem, extra: ExtraTrip) -> str:
    """Return a sentence with a helpful trip, all that is in its way, and the remedy for each."""
    vehicle = f"vehicle {extra.key[1]} on {problem.date(extra.key[0])}"
    litres = litres_text(sum(extra.call.litres))
    if extra.can_go:
        is_worthless = problem.stations[extra.call.station_id].priority == 0
        why = "priority 0 does not pay for a trip" if is_worthless else "the search did not find that trip"
        return f"The idle {vehicle} could bring {litres} litres, but {why}."
    faults = [_in_the_way(problem, extra, obstacle) for obstacle in extra.obstacles]
    if not extra.is_idle:
        faults.append(("that shift is at work on other deliveries", "add a shift like it"))
    return f"It would help if {vehicle} brought {litres} litres, but {_with_remedies(faults)}"


def _in_the_way(problem: Problem, extra: ExtraTrip, obstacle: Obstacle) -> tuple[str, str]:
    """Return what an obstacle does, and its remedy."""
    column, row_id = obstacle
    if column == "full_load":
        load = litres_text(problem.shifts[extra.key].capacity_litres)
        return f"no trip was found with room for its full load of {load} litres", "set full_load to no"
    if column == "legs":
        way = listed([call.station_id for call in extra.trip if call is not extra.call])
        return (
            f"its way leads through {way}, and cannot stop there",
            f"add legs between {row_id} and a terminal",
        )
    if column == "stops_per_day":
        most = problem.stations[row_id].stops_per_day
        return (
            f"the station takes only {most} tanker{'s' * (most > 1)} a day",
            f"raise stops_per_day at {row_id}",
        )
    if column == "max_visits":
        return "the station has no visit left", f"raise max_visits at {row_id}"
    return "that is under the minimum drop", f"lower min_drop_litres at {row_id}"


def also_in_the_way(problem: Problem, levels: Levels, spell: Spell, visits: int, reason: str) -> str:
    """Return a sentence on the station's own limits that would keep even a punctual tanker from helping."""
    station, day = problem.stations[spell.tank[0]], spell.days[0]
    name, level, faults = station.station_id, levels[spell.tank][day], []
    demand = None if reason == "delivery_hours" else problem.demands.get((day, *spell.tank))
    if (
        demand
        and demand.hours is not None
        and not any(opens <= level.short_from and closes >= 0 for opens, closes in demand.hours)
    ):
        faults.append(("it is closed until then", f"widen delivery_hours at {name}"))
    if visits >= problem.visit_limits.get(spell.tank, problem.days) and not level.drops:
        faults.append(("it has no visit left", f"raise max_visits at {name}"))
    keys = {spell.tank, *((name, product) for product in problem.products_at.get((day, name), ()))}
    rooms = (problem.tanks[key].capacity_litres - levels[key][day].opening for key in keys & levels.keys())
    room = sum(max(0.0, litres) for litres in rooms)
    if room < station.min_drop_litres and not problem.tanks[spell.tank].sure_share:
        faults.append(
            (f"it has room for only {litres_text(round(room))} litres", f"lower min_drop_litres at {name}")
        )
    return f"Besides, {_with_remedies(faults)}" if faults else ""


def _with_remedies(faults: Sequence[tuple[str, str]]) -> str:
    causes, remedies = (" and ".join(parts) for parts in zip(*faults, strict=True))
    return f"{causes}: {remedies}."


def too_small(problem: Problem, key: TankKey, day: int, level: TankDay) -> tuple[str, str] | None:
    """Return the reason, if the tank was given all that it had room for before it ran short that day."""
    tank = problem.tanks[key]
    earlier = [
        (drop, room)
        for drop, room in zip(level.drops, level.rooms, strict=True)
        if drop.minute <= level.short_from
    ]
    room = earlier[-1][1] - earlier[-1][0].litres if earlier else tank.capacity_litres - level.opening
    if level.short_from == 0 or room >= tank.step_litres + DROP:
        return None
    remedy = "Raise its capacity_litres or lower its min_litres"
    if tank.sure_share:
        remedy += ", or raise stops_per_day"
    else:
        remedy += ", or give it a sure_share and more stops_per_day, so that the day's sales make room"
    return "exceeds_capacity", (
        f"It falls under its minimum at {clock_text(problem.date(day), level.short_from, problem.zone)} "
        f"although it gets all that it has room for: it sells {litres_text(tank.sales[day])} litres that "
        f"day, and holds {litres_text(tank.capacity_litres - tank.min_litres)} above its minimum. "
        f"{remedy}."
    )


def ends_before_any_shift(problem: Problem, key: TankKey, day: int, level: TankDay) -> tuple[str, str] | None:
    """Return the reason, if a settled delivery ends the shortage before any shift that is left can start."""
    tank, date = problem.tanks[key], problem.date(day)
    minute = next((drop.minute for drop in tank.settled.get(day, ()) if drop.minute > level.short_from), None)
    if minute is None or level.closing < tank.min_litres:
        return None
    if any((shift.day - day) * DAY + shift.start < minute for shift in problem.shifts.values()):
        return None
    return "deadline", (
        f"It is under its minimum from {clock_text(date, level.short_from, problem.zone)}, before its "
        f"delivery at {clock_text(date, minute, problem.zone)}, and no tanker can be sent any sooner."
    )


def no_tanker_helps(problem: Problem, key: TankKey, day: int, level: TankDay) -> tuple[str, str]:
    """Return the reason when some tanker could come in time, and yet no further trip would help."""
    clock = clock_text(problem.date(day), level.short_from, problem.zone)
    return "exceeds_capacity", (
        f"It falls under its minimum at {clock}, and no "
        "further tanker would help: when one could come, the tank has no room for more. "
        f"Raise its capacity_litres or lower its min_litres ({litres_text(problem.tanks[key].min_litres)})."
    )
