"""Improves an annealed schedule with a route-based MIP, and proves a lower bound.

`refinement` is the entry. `lexicographic` takes the goals in turn, and `stage` solves for one of them, by
`column_generation` and `enumeration`. docs/bounds.md describes the method.
"""

from routing_core.refine.estimates import gives_a_draft, has_short_trips, suits_refinement, worth_refining
from routing_core.refine.parameters import Parameters
from routing_core.refine.refinement import compile_kernels, refine

__all__ = [
    "Parameters",
    "compile_kernels",
    "gives_a_draft",
    "has_short_trips",
    "refine",
    "suits_refinement",
    "worth_refining",
]
