"""The steps that turn a problem into a plan, in memory: allocate, solve each day, refine and choose.

`solve` takes them all in one process, and `pipeline` stores what passes between them. The solvers are
imported only when a step runs, so that commands start quickly.
"""

from routing_core.planning.choice import Choice, Found, best_annealed, choose
from routing_core.planning.description import chosen_schedule, described
from routing_core.planning.kernels import prepare
from routing_core.planning.lanes import batches, in_turn, on_threads, side_by_side, size
from routing_core.planning.options import Method, Options, cores, default_seconds
from routing_core.planning.parameters import SHARES
from routing_core.planning.parts import part_of, split_days, split_regions
from routing_core.planning.sector_steps import (
    joined,
    refine_sector,
    refinement_sectors,
)
from routing_core.planning.sectors import sector_count, sectors_to_allocate
from routing_core.planning.steps import (
    allocate,
    mend_seams,
    refine,
    solve_day,
)
from routing_core.planning.whole import solve

__all__ = [
    "SHARES",
    "Choice",
    "Found",
    "Method",
    "Options",
    "allocate",
    "batches",
    "best_annealed",
    "choose",
    "chosen_schedule",
    "cores",
    "default_seconds",
    "described",
    "in_turn",
    "joined",
    "mend_seams",
    "on_threads",
    "part_of",
    "prepare",
    "refine",
    "refine_sector",
    "refinement_sectors",
    "sector_count",
    "sectors_to_allocate",
    "side_by_side",
    "size",
    "solve",
    "solve_day",
    "split_days",
    "split_regions",
]
