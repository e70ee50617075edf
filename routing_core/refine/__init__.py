"""Improves an annealed schedule with a route-based MIP, and proves a lower bound."""

from routing_core.refine.prospects import gives_a_draft, has_short_trips, suits_refinement, worth_refining
from routing_core.refine.refinement import compile_kernels, refine

__all__ = [
    "compile_kernels",
    "gives_a_draft",
    "has_short_trips",
    "refine",
    "suits_refinement",
    "worth_refining",
]
