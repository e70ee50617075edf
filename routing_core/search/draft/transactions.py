"""Begin a draft, and then keep it or undo it. Only what the journal lists is copied."""

from routing_core import evaluator
from routing_core.evaluator import NONE
from routing_core.jit import inlined
from routing_core.search.constraints import recount
from routing_core.search.draft.edits import note_idleness
from routing_core.search.state import Search, copy_duty, copy_totals


@inlined
def begin(search: Search) -> None:
    counts = search.counts
    counts.iteration += 1
    counts.touched = counts.changes = counts.queue = counts.changed_tanks = 0


@inlined
def commit(search: Search) -> None:
    """Make the draft the current solution."""
    counts, journal, varying = search.counts, search.journal, search.network.features.varying_visits
    for shift in journal.touched[: counts.touched]:
        copy_duty(search.instance, search.draft, search.current, shift, varying)
        if not journal.marks[shift].unsaved:
            journal.marks[shift].unsaved = True
            journal.unsaved[counts.unsaved] = shift
            counts.unsaved += 1
    copy_totals(search.draft.totals, search.current.totals)


@inlined
def save(search: Search) -> None:
    """Make the committed draft the best solution."""
    for shift in search.journal.unsaved[: search.counts.unsaved]:
        copy_duty(search.instance, search.draft, search.best, shift, search.network.features.varying_visits)
        search.journal.marks[shift].unsaved = False
    search.counts.unsaved = 0
    copy_totals(search.draft.totals, search.best.totals)


@inlined
def undo(search: Search) -> None:
    """Put the draft back to the current solution."""
    instance, counts, journal = search.instance, search.counts, search.journal
    varying = search.network.features.varying_visits
    for shift in journal.touched[: counts.touched]:
        for allowance in range(search.draft.loaded.shape[1]):
            drawn = search.draft.loaded[shift, allowance] - search.current.loaded[shift, allowance]
            instance.supply.allowances[allowance].left += drawn
        copy_duty(instance, search.current, search.draft, shift, varying)
        note_idleness(search, shift)
    for change in journal.changes[: counts.changes]:
        visit = instance.visits[change.visit]
        was_alike = (search.shift_of[change.visit] == NONE) == (change.shift == NONE)
        was_alike &= visit.filled == change.filled
        search.shift_of[change.visit], visit.filled = change.shift, change.filled
        if varying:
            evaluator.sum_up(instance, change.visit)
        if varying or not was_alike:
            _recount_station(search, visit.station)
    for number in journal.changed_tanks[: counts.changed_tanks]:
        tank = search.ledger.tanks[number]
        tank.cost, tank.short, tank.stale = tank.cost_before, tank.short_before, True
    copy_totals(search.current.totals, search.draft.totals)


@inlined
def _recount_station(search: Search, number: int) -> None:
    station = search.network.stations[number]
    for tank in range(station.first_tank, station.end_tank if station.owned else 0):
        recount(search, search.network.coverage[tank])
