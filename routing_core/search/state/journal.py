"""Note what an iteration changes."""

import numpy as np

from routing_core.jit import inlined, new_table
from routing_core.search.state.search import Change, Journal, Marks, Search


def new_journal(shifts: int, visits: int, tanks: int) -> Journal:
    """Return an empty journal."""
    return Journal(
        touched=np.zeros(shifts, np.int32),
        changes=new_table(Change, visits),
        changed_in=np.zeros(visits, np.int64),
        changed_tanks=np.zeros(tanks, np.int32),
        unsaved=np.zeros(shifts, np.int32),
        marks=new_table(Marks, shifts),
    )


@inlined
def enqueue(search: Search, visit: int) -> None:
    """Have a visit wait to be put in."""
    counts = search.counts
    if counts.queue < len(search.queue):
        search.queue[counts.queue] = visit
        counts.queue += 1


@inlined
def touch(search: Search, shift: int) -> None:
    """Note that a duty is being changed."""
    counts, marks = search.counts, search.journal.marks[shift]
    if marks.touched_in != counts.iteration:
        marks.touched_in, marks.strings = counts.iteration, 0
        search.journal.touched[counts.touched] = shift
        counts.touched += 1


@inlined
def touch_visit(search: Search, visit: int) -> None:
    """Note that a visit is about to change its shift or its deliveries."""
    counts, journal = search.counts, search.journal
    if journal.changed_in[visit] != counts.iteration:
        journal.changed_in[visit] = counts.iteration
        change = journal.changes[counts.changes]
        change.visit, change.shift = visit, search.shift_of[visit]
        change.filled = search.instance.visits[visit].filled
        counts.changes += 1


@inlined
def touch_tank(search: Search, number: int) -> None:
    """Note that a tank's deliveries have changed, so that the ledger follows it again when next asked."""
    tank, counts = search.ledger.tanks[number], search.counts
    tank.stale = True
    if tank.changed_in != counts.iteration:
        tank.changed_in, tank.cost_before, tank.short_before = counts.iteration, tank.cost, tank.short
        search.journal.changed_tanks[counts.changed_tanks] = number
        counts.changed_tanks += 1


@inlined
def was_touched(search: Search, visit: int) -> bool:
    """Return whether this iteration has changed a visit."""
    return bool(search.journal.changed_in[visit] == search.counts.iteration)
