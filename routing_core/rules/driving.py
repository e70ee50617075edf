"""The rules of one shift, in plain Python: drive its trips as early as possible and see what breaks."""

from collections.abc import Sequence

from routing_core.model import EPS, Problem, Shift, clock_text, litres_text
from routing_core.rules.driven import DrivenStop, DrivenTrip
from routing_core.rules.load import litres_dropped
from routing_core.rules.time import unloading_start


def drive_shift(problem: Problem, shift: Shift, trips: Sequence[Sequence[str]]) -> list[DrivenTrip]:
    """Drive trips, each a sequence of station ids, one after another. Driving goes on past a broken rule."""
    driven: list[DrivenTrip] = []
    for number, station_ids in enumerate(trips, 1):
        trip = _drive_trip(problem, shift, station_ids, driven[-1].back if driven else shift.start)
        if number > shift.max_trips:
            trip.violates("too_many_trips", f"the shift allows no more trips than {shift.max_trips}")
        driven.append(trip)
    return driven


def shift_cost(shift: Shift, trips: Sequence[DrivenTrip]) -> float:
    return shift.fixed_cost + shift.cost_per_km * sum(trip.km for trip in trips) if trips else 0.0


def _drive_trip(problem: Problem, shift: Shift, station_ids: Sequence[str], now: float) -> DrivenTrip:
    trip = DrivenTrip(load=now, depart=now + shift.loading_min)
    if not station_ids:
        trip.back = trip.depart
        trip.violates("empty_trip", "the trip has no stop")
        return trip
    here, now, left = shift.terminal_id, trip.depart, shift.capacity_litres
    for number, station_id in enumerate(station_ids, 1):
        arrive = now + _drive_leg(problem, trip, here, station_id)
        demand = problem.demands.get((shift.day, station_id))
        if demand is None:
            if station_id in problem.stations:
                trip.violates("no_demand", f"{station_id} takes no delivery that day")
            else:
                trip.violates("unknown_station", f"there is no station {station_id}")
            stop = DrivenStop(station_id, 0.0, False, arrive, arrive, arrive)
        else:
            if not problem.admits(station_id, shift):
                capacity = litres_text(shift.capacity_litres)
                trip.violates(
                    "vehicle_too_large", f"a tanker of {capacity} litres may not enter {station_id}"
                )
            unload = unloading_start(problem, shift, trip, station_id, demand, arrive)
            takes_rest = shift.full_load and number == len(station_ids)
            litres = litres_dropped(problem, trip, station_id, demand, left, takes_rest)
            filled = litres >= demand.litres - EPS
            stop = DrivenStop(station_id, litres, filled, arrive, unload, unload + demand.service_min)
        trip.stops.append(stop)
        here, now, left = station_id, stop.leave, left - stop.litres
    trip.back = now + _drive_leg(problem, trip, here, shift.terminal_id)
    if trip.back > shift.end + EPS:
        back, end = (clock_text(problem.date(shift.day), at, problem.zone) for at in (trip.back, shift.end))
        trip.violates("shift_end", f"the tanker is back at {back}, after the shift ends at {end}")
    return trip


def _drive_leg(problem: Problem, trip: DrivenTrip, origin: str, destination: str) -> float:
    leg = problem.roads.leg(origin, destination)
    if leg is None:
        trip.violates("no_leg", f"there is no leg from {origin} to {destination}")
        return 0.0
    trip.km += leg[0]
    return leg[1]
