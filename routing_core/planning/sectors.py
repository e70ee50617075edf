"""Cut a large region that `load_at` joins into sectors, which can be solved on different machines.

A sector has the shifts of some homes, and the stations nearest to them. Its shifts still load at any of their
terminals. What the cut costs at the seams is won back by the steps that see the whole region.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from routing_core.model import Matrix, Problem, Refined, Result, Schedule
from routing_core.planning.parts import part_of
from routing_core.planning.shares import shared_allowances
from routing_core.rules import evaluate, fixed_by, litres_used, remainder, with_turns_as_driven

_LEAST_STATIONS = 100  # of a sector, on average
_MOST_CUTS = 3  # each halves the sectors, so that their number suits two, four or eight workers
_FAR_KM = 1e6  # stands for no leg
_NEAR_KM = 20.0  # terminals within this of a station are about equally near to it


def sector_count(region: Problem) -> int:
    """Return the number of sectors, which is 1 for a region that is not cut."""
    if not any(shift.load_at for shift in region.fleet):
        return 1
    most = min(len(_homes(region)), len(region.station_ids) // _LEAST_STATIONS)
    return int(2 ** min(_MOST_CUTS, max(1, most).bit_length() - 1))


def sectors_to_allocate(region: Problem, previous: Schedule) -> list[Problem]:
    """Return sectors for a region with no valid schedule yet. Stations stay where `previous` had them."""
    of_home, of_station = _cut(region, previous)
    return _sectors(region, of_home, of_station, {})


def sectors_to_refine(region: Problem, schedule: Schedule) -> list[Problem]:
    """Return sectors that hold a valid schedule, less the duties that cross a seam, which are fixed."""
    of_home, of_station = _cut(region, schedule)
    outcome = evaluate(region, schedule)
    crossing = {
        key: duty
        for key, duty in schedule.items()
        if {of_station[call.station_id] for trip in duty for call in trip}
        - {of_home[region.shifts[key].home_id]}
    }
    used: dict[int, list[float]] = {}
    for sector in set(of_home.values()):
        keys = (key for key in schedule.keys() - crossing if of_home[region.shifts[key].home_id] == sector)
        used[sector] = litres_used(region, (trip for key in sorted(keys) for trip in outcome.trips[key]))
    return _sectors(remainder(region, fixed_by(region, crossing, outcome)), of_home, of_station, used)


def with_idle_shifts(sector: Problem, schedule: Schedule) -> Schedule:
    """Return a sector's schedule with an empty duty for each idle shift, so that it can replace another."""
    return {**dict.fromkeys(sector.shifts, ()), **part_of(schedule, sector)}


def joined_refinement(region: Problem, start: Schedule, results: Mapping[int, Result]) -> Result:
    """Return the schedule that the sectors were cut from, with each one's result that improves the whole."""
    outcome = evaluate(region, start)
    schedule, best = with_turns_as_driven(region, start, outcome), outcome.score
    for _, result in sorted(results.items()):
        trial = {key: duty for key, duty in {**schedule, **result.schedule}.items() if duty}
        outcome = evaluate(region, trial)
        if not outcome.violations and outcome.score.beats(best):
            schedule, best = trial, outcome.score
    findings = [result.findings for result in results.values()]
    solver = next((found["solver"] for found in findings if "solver" in found), "")
    notes = dict.fromkeys(note for found in findings for note in found.get("notes", ()))
    return Refined(schedule, None, False, False, solver, tuple(notes)).as_result()


def _homes(region: Problem) -> list[str]:
    return sorted({shift.home_id for shift in region.fleet})


def _km_from(region: Problem, origins: Sequence[str]) -> tuple[Matrix, Matrix]:
    """Return the km from some places to one another, and to the stations."""
    km = region.roads.matrices([*origins, *region.station_ids], slice(len(origins)))[0].clip(max=_FAR_KM)
    return km[:, : len(origins)], km[:, len(origins) :]


def _cut(region: Problem, schedule: Schedule) -> tuple[dict[str, int], dict[str, int]]:
    """Return the sector of each home, and of each station."""
    homes, station_ids = _homes(region), region.station_ids
    between, km = _km_from(region, homes)
    able = np.zeros(km.shape, bool)
    for shift in {replace(shift, day=0) for shift in region.fleet}:
        able[homes.index(shift.home_id)] |= [
            region.admits(place, shift) and any(region.supplies(at, place) for at in shift.terminal_ids)
            for place in station_ids
        ]
    nearest = (km + 2 * _FAR_KM * ~able).argmin(axis=0)
    for station in np.flatnonzero(
        km.min(axis=0) == _FAR_KM
    ):  # with no leg from a home, it follows a neighbour
        legs = region.roads.matrices(station_ids, slice(station, station + 1))[0][0]
        nearest[station] = nearest[(legs + _FAR_KM * (km.min(axis=0) == _FAR_KM)).argmin()]
    groups = _halved(
        list(range(len(homes))), between, np.bincount(nearest, minlength=len(homes)), sector_count(region)
    )
    of_home = {homes[home]: sector for sector, group in enumerate(groups) for home in group}
    of_station = {place: of_home[homes[home]] for place, home in zip(station_ids, nearest, strict=True)}
    visits = Counter(
        (call.station_id, of_home[region.shifts[key].home_id])
        for key, duty in part_of(schedule, region).items()
        for trip in duty
        for call in trip
    )
    for place, sector in sorted(visits):
        if place in of_station and visits[place, sector] > visits[place, of_station[place]]:
            of_station[place] = sector
    return of_home, of_station


def _halved(homes: list[int], km: Matrix, stations: np.ndarray, count: int) -> list[list[int]]:
    """Cut across the line between the two homes that are farthest apart, into halves of about equal work."""
    if count == 1:
        return [homes]
    among = km[np.ix_(homes, homes)]
    one, other = np.unravel_index(among.argmax(), among.shape)
    order = [homes[at] for at in np.argsort(among[one] - among[other], kind="stable")]
    half, total = count // 2, stations[order].sum()
    cut = min(range(half, len(order) - half + 1), key=lambda at: abs(2 * stations[order[:at]].sum() - total))
    return _halved(order[:cut], km, stations, half) + _halved(order[cut:], km, stations, half)


def _sectors(
    region: Problem,
    of_home: Mapping[str, int],
    of_station: Mapping[str, int],
    used: Mapping[int, list[float]],
) -> list[Problem]:
    numbers = sorted(set(of_home.values()))
    sectors = {
        number: replace(
            region,
            shifts={key: shift for key, shift in region.shifts.items() if of_home[shift.home_id] == number},
            demands={key: demand for key, demand in region.demands.items() if of_station[key[1]] == number},
            requirements=tuple(
                entry for entry in region.requirements if of_station.get(entry.station_id) == number
            ),
            tanks={key: tank for key, tank in region.tanks.items() if of_station.get(key[0]) == number},
        )
        for number in numbers
    }
    allowances = shared_allowances(
        region.allowances,
        {number: used.get(number) or [0.0] * len(region.allowances) for number in numbers},
        {number: _wants(sector) for number, sector in sectors.items()},
    )
    return [replace(sectors[number], allowances=allowances[number]) for number in numbers]


def _wants(sector: Problem) -> list[float]:
    """Return the litres that a sector would take of each allowance, if stations preferred near terminals."""
    terminal_ids = sorted({place for shift in sector.fleet for place in shift.terminal_ids})
    if not (sector.allowances and terminal_ids):
        return [0.0] * len(sector.allowances)
    supplied = [[sector.supplies(at, place) for place in sector.station_ids] for at in terminal_ids]
    pull = np.reshape(supplied, (len(terminal_ids), -1)) / (_km_from(sector, terminal_ids)[1] + _NEAR_KM) ** 2
    shares = dict(zip(sector.station_ids, (pull / pull.sum(axis=0).clip(min=1e-300)).T, strict=True))
    needs = [(key, sum(tank.sales)) for key, tank in sector.tanks.items() if key[0] in shares]
    needs += [
        (key[1:], demand.litres) for key, demand in sector.demands.items() if key[1:] not in sector.tanks
    ]
    return [
        sum(
            litres * float(shares[station_id][terminal_ids.index(allowance.terminal_id)])
            for (station_id, product), litres in needs
            if allowance.terminal_id in terminal_ids and allowance.product in (None, product)
        )
        for allowance in sector.allowances
    ]
