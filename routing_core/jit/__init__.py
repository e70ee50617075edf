"""Compiling kernels with numba: the decorators, their cache on disk, and the records that they work on."""

from routing_core.jit.decorators import expanded, inlined, kernel, natural, step, wide
from routing_core.jit.records import (
    Floats,
    Index,
    Int32,
    Record,
    Table,
    as_record,
    new_record,
    new_table,
    table_from,
)
from routing_core.jit.reference import by_reference

__all__ = [
    "Floats",
    "Index",
    "Int32",
    "Record",
    "Table",
    "as_record",
    "by_reference",
    "expanded",
    "inlined",
    "kernel",
    "natural",
    "new_record",
    "new_table",
    "step",
    "table_from",
    "wide",
]
