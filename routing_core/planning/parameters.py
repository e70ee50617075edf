"""How a run's time is shared among the steps, and how hot annealing goes on after each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Shares:
    """Each is a share of the time that is left when its step begins, unless its line says otherwise."""

    allocate: float = 0.4  # of a whole run. Only this step moves stations between days
    days: float = 0.1  # of a whole run
    refine: float = 0.5  # of a whole run
    seams: float = 0.15  # of the time for `allocate`, in which joined sectors are annealed as one
    days_with_tanks: float = 0.03  # with its litres settled, a day has little to gain
    most_annealing: float = 0.75  # in one process, before refinement
    most_annealing_of_short_trips: float = 0.3
    annealing_before_a_draft: float = 0.08
    most_refining: float = 0.9  # the rest goes back to annealing
    least_refining: float = 0.35  # where it can be expected to give a bound, but no better plan
    refining_tanks: float = 0.1  # of a whole run, at most
    repairing_a_sector: float = 0.1  # whose start is not valid on its own


@dataclass(frozen=True)
class Seconds:
    least: float = 0.1  # in which annealing is worth starting
    per_requirement: float = 0.025  # of annealing, after which refinement is the better use of time
    per_tank_day: float = 2e-3  # of refinement
    checking: float = 1e-4  # kept back for each order, to write out and check the plan
    checking_with_reloads: float = 6e-4  # whose timetables and loads are more work


@dataclass(frozen=True)
class Heats:
    """How far annealing may stray from a schedule, from 0 to 1."""

    after_refinement: float = 0.5
    from_a_draft: float = 0.55
    at_seams: float = 0.1  # low, since most of what the sectors found should stay


SHARES, SECONDS, HEATS = Shares(), Seconds(), Heats()
