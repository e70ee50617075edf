"""A trip's cargo: whether its products suit a tanker's compartments and weight limit."""

from routing_core.evaluator.cargo.layouts import ANY_PRODUCT, NO_LAYOUT, Layouts, Loader
from routing_core.evaluator.cargo.loading import add_cargo, cargo_fits, clear_cargo, most_that_fits

__all__ = [
    "ANY_PRODUCT",
    "NO_LAYOUT",
    "Layouts",
    "Loader",
    "add_cargo",
    "cargo_fits",
    "clear_cargo",
    "most_that_fits",
]
