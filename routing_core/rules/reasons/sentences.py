"""The sentences, with their figures, that go with the reasons for an unmet requirement."""

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

from routing_core.model import EPS, Problem, Requirement, Trip, clock_text, listed, litres_text, minutes_text
from routing_core.rules.compartments import may_hold
from routing_core.rules.driver import DRIVER_CODES
from routing_core.rules.driving import drive_shift
from routing_core.rules.outcome import Outcome
from routing_core.rules.reasons.candidates import Visits, obstacle_to_joining
from routing_core.rules.reasons.lone_trip import Candidate, Rules

_OBSTACLES_NAMED = 4


class Case(NamedTuple):
    """An unmet requirement, with the shifts that might have met it."""

    problem: Problem
    outcome: Outcome
    requirement: Requirement
    candidates: Sequence[Candidate]
    visits: Visits

    @property
    def when(self) -> str:
        days = self.requirement.days
        first, last = self.problem.date(days[0]), self.problem.date(days[-1])
        return f"on {first}" if first == last else f"from {first} to {last}"

    def clock(self, candidate: Candidate, minutes: float) -> str:
        return clock_text(self.problem.date(candidate.shift.day), minutes, self.problem.zone)

    def what(self, candidate: Candidate) -> str:
        if self.requirement.tank in self.outcome.levels:
            return "it fuel in time"
        if candidate.demand.split and self.problem.stops_allowed(candidate.call.visit) > 1:
            return "a part of its order"
        return f"its {litres_text(candidate.demand.litres)} litres"

    def vehicle(self, candidate: Candidate) -> str:
        return f"vehicle {candidate.vehicle_id} on {self.problem.date(candidate.shift.day)}"


class Witness(NamedTuple):
    """A shift that is not ruled out, with its trip unless the search ended undecided."""

    candidate: Candidate
    trip: Trip | None


def unreachable(case: Case) -> str:
    return (
        f"No leg leads to {case.requirement.station_id} from a terminal and back, either directly "
        f"or by way of stations that take a delivery {case.when}."
    )


def no_shift(case: Case, terminal_ids: Sequence[str]) -> str:
    return f"No vehicle is on duty {case.when} at a terminal that can reach it ({listed(terminal_ids)})."


def no_day_left(case: Case, stated: Problem) -> tuple[str, str]:
    """Return the reason when none of the days is open to a delivery any more, as happens in a re-plan."""
    requirement, station = case.requirement, case.problem.stations[case.requirement.station_id]
    tank = stated.tanks.get(requirement.tank)
    for day in reversed(requirement.days):
        if (tank and tank.settled.get(day)) or not stated.stops_allowed((day, station.station_id)):
            return "visit_limit", (
                f"It has had its delivery on {stated.date(day)}, or that trip can no longer be changed, "
                f"and stops_per_day is {station.stops_per_day}."
            )
    return "no_suitable_vehicle", f"No shift is left that could still come {case.when}."


_WHY_IDLE = {
    "unreachable": "no leg leads there and back from its terminal",
    "no_suitable_vehicle": "its tanker does not suit the station",
    "no_supply": "it cannot load the fuel",
    "exceeds_capacity": "its tanker cannot take the load",
    "deadline": "it would come too late",
    "delivery_hours": "the delivery hours do not suit its shift",
    "shift_too_short": "its shift is too short",
    "driver_hours": "its driver's hours do not allow the trip",
    "cannot_fill_tanker": "it could not empty its full load",
    "visit_limit": "a station of its trip has no visit left",
}


def stays_idle(case: Case, is_full_load: bool, reason: str, detail: str) -> str:
    """Return why the one shift of a case does not go. With no `reason`, it could be there in time."""
    vehicle = case.vehicle(case.candidates[0])
    why = _WHY_IDLE.get(reason or "cannot_fill_tanker" * is_full_load, reason.replace("_", " "))
    if not why:
        is_tank = case.requirement.tank in case.outcome.levels
        why = "the tank would have no room for it" if is_tank else "the station's stops_per_day are used up"
    figures = (
        detail.partition(": ")[2].removesuffix(f" ({vehicle}).") if detail.endswith(f"({vehicle}).") else ""
    )
    return f"The idle {vehicle} cannot go, since {why}{f' ({figures})' if figures else ''}."


def dead_end(case: Case) -> str:
    gateways = sorted({gateway for candidate in case.candidates if (gateway := candidate.gateway())})
    named = f" ({listed(gateways)})" if gateways else ""
    return (
        f"Every way there and back {case.when} calls twice at one station{named}, "
        "and a station is visited at most once a day."
    )


def fleet_exhausted(case: Case, witness: Witness) -> str:
    candidate, priority = witness.candidate, case.problem.stations[case.requirement.station_id].priority
    order = f"{case.what(candidate)} (priority {priority:g})"
    if witness.trip and candidate.idle:
        why = "priority 0 does not pay for a trip" if priority == 0 else "the search did not find that trip"
        return f"The idle {case.vehicle(candidate)} could bring {order}, but {why}."
    keys = {key for candidate in case.candidates for key in case.problem.fleet[candidate.shift]}
    trips = [len(case.outcome.trips.get(key, ())) for key in keys]
    fleet = f"shifts at work {case.when}: {sum(map(bool, trips))} of {len(keys)}, trips: {sum(trips)}"
    if witness.trip:
        return f"Every shift that could bring {order} is at work on other deliveries ({fleet})."
    return f"No room was found to bring {order}, though no rule is known to forbid a trip ({fleet})."


def no_room_for_the_rest(case: Case, candidate: Candidate) -> str:
    return (
        f"Only a full load can serve it: {case.vehicle(candidate)} leaves with "
        f"{litres_text(candidate.shift.capacity_litres)} litres, and no trip was found that has room for "
        f"them all."
    )


def broken_rule(case: Case, reason: str, kept: Rules, broken: Rules, witness: Witness) -> str:
    """Some trip may keep the rules `kept`, as `witness` does, and none keeps the rules `broken`."""
    if reason == "cannot_fill_tanker":
        return _cannot_fill(case, witness.candidate, broken)
    nearest = [candidate for candidate in case.candidates if not candidate.ruled_out(kept)]
    if all(candidate.ruled_out(broken) for candidate in nearest):
        return _OWN_FIGURES[reason](case, nearest)
    return _other_stops(case, reason, witness)


def _forecourt(case: Case, candidates: Sequence[Candidate]) -> str:
    candidates = [
        candidate for candidate in candidates if may_hold(candidate.shift, case.requirement.product)
    ]
    if not candidates:
        return f"No compartment may hold it, in any tanker that can reach the station {case.when}."
    needs = case.problem.needs.get(case.requirement.station_id, frozenset())
    candidates = [candidate for candidate in candidates if needs <= candidate.shift.equipment]
    if not candidates:
        return (
            f"It needs {listed(sorted(needs))}, and no tanker that can reach it {case.when} has all of that."
        )
    largest = case.problem.stations[case.requirement.station_id].max_vehicle_litres or 0.0
    smallest = min(candidate.shift.capacity_litres for candidate in candidates)
    return (
        f"It admits tankers of up to {litres_text(largest)} litres, and the smallest that can reach it "
        f"{case.when} holds {litres_text(smallest)}."
    )


def _no_supply(case: Case, candidates: Sequence[Candidate]) -> str:
    obstacles = dict.fromkeys(one.lacks_supply for one in candidates if one.lacks_supply)
    return f"No suitable shift can load its fuel {case.when}: {'; '.join([*obstacles][:_OBSTACLES_NAMED])}."


def _capacity(case: Case, candidates: Sequence[Candidate]) -> str:
    best = min(candidates, key=lambda candidate: candidate.demand.litres - candidate.shift.capacity_litres)
    if best.demand.litres <= best.shift.capacity_litres + EPS:
        cause = "It is too heavy" if best.cargo_faults[0].code == "too_heavy" else "It cannot be loaded"
        return f"{cause} for any suitable tanker: {best.cargo_faults[0]} ({case.vehicle(best)})."
    return (
        f"It takes {litres_text(best.demand.litres)} litres on "
        f"{case.problem.date(best.day_map.calls[best.station].day)}, and the "
        f"largest tanker that can reach and enter it holds {litres_text(best.shift.capacity_litres)}."
    )


def _deadline(case: Case, candidates: Sequence[Candidate]) -> str:
    best = min(candidates, key=lambda candidate: candidate.best_case.ready - candidate.demand.deadline)
    times = best.best_case
    figures = f"earliest arrival {case.clock(best, times.arrive)}"
    if times.ready > times.arrive:
        figures = f"unloading not before {case.clock(best, times.ready)}"
    if best.source.earliest > best.shift.start + best.source.approach_min:
        opens = case.clock(best, best.source.earliest)
        figures = f"{best.source.loading.terminal_id} loads from {opens}, {figures}"
    deadline = case.clock(best, best.demand.deadline)
    return f"No suitable tanker is in time: {figures}, deadline {deadline} ({case.vehicle(best)})."


def _hours(case: Case, candidates: Sequence[Candidate]) -> str:
    best = min(candidates, key=lambda candidate: candidate.best_case.unload - candidate.best_case.ready)
    times, hours = best.best_case, case.problem.stations[case.requirement.station_id].delivery_hours
    if times.unload == math.inf:
        then = "and it does not open again in time"
    elif times.unload > best.demand.deadline:
        deadline = case.clock(best, best.demand.deadline)
        then = f"next opening {case.clock(best, times.unload)}, deadline {deadline}"
    else:
        then = f"next opening {case.clock(best, times.unload)}, {_back_late(case, best)}"
    return (
        f"Its delivery hours ({hours}) suit no shift: ready to unload at {case.clock(best, times.ready)}, "
        f"{then} ({case.vehicle(best)})."
    )


def _shift_end(case: Case, candidates: Sequence[Candidate]) -> str:
    best = min(candidates, key=lambda candidate: _back(candidate) - candidate.shift.end)
    return f"No suitable shift is long enough: {_back_late(case, best)} ({case.vehicle(best)})."


def _driver_hours(case: Case, candidates: Sequence[Candidate]) -> str:
    best = min(candidates, key=lambda candidate: sum(candidate.least_driving))
    shift, driving_min = best.shift, sum(best.least_driving)
    if driving_min > shift.max_driving_min + EPS:
        limit = minutes_text(shift.max_driving_min)
        figures = f"the least driving is {minutes_text(driving_min)} minutes, and max_driving_min is {limit}"
    elif timetable := best.best_timetable(dataclasses.replace(shift, max_shift_min=math.inf)):
        length = minutes_text(timetable[-1].end - (timetable[0].set_off or 0.0))
        figures = (
            f"the shortest shift is {length} minutes, and max_shift_min is "
            f"{minutes_text(shift.max_shift_min)}"
        )
    elif best.best_timetable(
        dataclasses.replace(shift, max_shift_min=math.inf, break_after_work_min=math.inf)
    ):
        figures = (
            f"a break of {minutes_text(shift.break_min)} minutes is due after "
            f"{minutes_text(shift.break_after_work_min)} of work, and there is no time or place for it"
        )
    else:
        figures = (
            f"{minutes_text(driving_min)} minutes of driving need a break of "
            f"{minutes_text(shift.break_min)} after "
            f"{minutes_text(shift.break_after_min)}, and with that the tanker is late there or back"
        )
    return f"No driver may make the trip: {figures} ({case.vehicle(best)})."


def _visit_limit(case: Case, candidates: Sequence[Candidate]) -> str:
    limit, days = case.problem.visit_limits[case.requirement.tank], case.visits.days[case.requirement.tank]
    best = max(candidates, key=lambda candidate: candidate.shift.capacity_litres)
    if len(days) < limit and (others := case.visits.in_the_way(case.problem, best.call)):
        brought = listed([product for other in others for product in other.products])
        return (
            "The station's stops_per_day of "
            f"{case.problem.stations[best.call.station_id].stops_per_day} is used up by {brought}, "
            "and no tanker can bring it at the same stop: "
            f"{obstacle_to_joining(case.problem, best.shift, best.call, others[0])} ({case.vehicle(best)})."
        )
    if not days:
        return f"It may be visited {limit} times in this horizon."
    dates = listed([str(case.problem.date(day)) for day in days])
    return f"Its visit limit of {limit} is used up by the plan's calls on {dates}."


_OWN_FIGURES = {
    "no_suitable_vehicle": _forecourt,
    "no_supply": _no_supply,
    "exceeds_capacity": _capacity,
    "deadline": _deadline,
    "delivery_hours": _hours,
    "shift_too_short": _shift_end,
    "driver_hours": _driver_hours,
    "visit_limit": _visit_limit,
}


def _cannot_fill(case: Case, candidate: Candidate, broken: Rules) -> str:
    capacity, litres = candidate.shift.capacity_litres, candidate.demand.litres
    stations = "stations with a visit left" if broken.visits else "other stations"
    if not candidate.shift.full_load or litres >= capacity:
        return f"Only a full load can fill it {case.when}, and no trip can place the rest at {stations}."
    return (
        f"Only a full load can fill it: {case.vehicle(candidate)} leaves with {litres_text(capacity)} "
        f"litres, it takes {litres_text(litres)}, and no trip can place the other "
        f"{litres_text(capacity - litres)} at {stations}."
    )


# What every trip does wrong, and the checker's codes that give the figures for one of them.
_EVERY_TRIP = {
    "no_suitable_vehicle": (
        "calls at a station that its tanker cannot serve",
        ["vehicle_too_large", "equipment", "compartments"],
    ),
    "no_supply": ("calls at a station that its terminal cannot supply", ["wrong_source", "no_supply"]),
    "exceeds_capacity": (
        "needs more than its tanker can take",
        ["capacity", "too_heavy", "compartments", "mixed_full_load"],
    ),
    "deadline": ("misses a deadline", ["deadline", "delivery_hours"]),
    "delivery_hours": (
        "is too late once it waits for delivery hours",
        ["delivery_hours", "deadline", "shift_end"],
    ),
    "shift_too_short": ("outlasts its shift", ["shift_end"]),
    "driver_hours": ("breaks a limit on its driver's hours", list(DRIVER_CODES)),
    "visit_limit": ("calls at a station that has no visit left", []),
}


def _other_stops(case: Case, reason: str, witness: Witness) -> str:
    """For a rule that is broken only with the other stops that a trip to the station needs."""
    (candidate, trip), (fault, codes) = witness, _EVERY_TRIP[reason]
    sentence = f"Every trip that could bring {case.what(candidate)} {fault}"
    if trip is None:
        return f"{sentence}."
    shift = candidate.shift if reason == "driver_hours" else candidate.shift.unlimited()
    violations = drive_shift(case.problem, shift, [trip])[0].violations
    figures = [violation.message for code in codes for violation in violations if violation.code == code]
    if reason == "visit_limit":
        index = candidate.day_map.calls.index
        trip = tuple(call._replace(loading=None) for call in trip)
        figures = [
            f"the plan uses up {call.station_id}" for call in trip if not candidate.visit_left[index(call)]
        ]
    stops = ", ".join(call.station_id for call in trip)
    example = f"{sentence}, as {case.vehicle(candidate)} would with the stops {stops}"
    return ": ".join([example, *figures[:1]]) + "."


def _back(candidate: Candidate) -> float:
    return candidate.best_case.unload + candidate.best_case.minutes_home


def _back_late(case: Case, candidate: Candidate) -> str:
    back, end = case.clock(candidate, _back(candidate)), case.clock(candidate, candidate.shift.end)
    return f"earliest return {back}, end of shift {end}"
