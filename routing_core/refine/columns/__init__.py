"""The columns of the master problem, which are duties, and the numbers in which they are written."""

from routing_core.refine.columns.duties import Duties, duties_of, join, loaded_litres, places_along, stack
from routing_core.refine.columns.encoding import decode, encode, encode_pool, trips_of
from routing_core.refine.columns.numbered import HOME, Lot, NumberedProblem, places_of, with_free_litres

__all__ = [
    "HOME",
    "Duties",
    "Lot",
    "NumberedProblem",
    "decode",
    "duties_of",
    "encode",
    "encode_pool",
    "join",
    "loaded_litres",
    "places_along",
    "places_of",
    "stack",
    "trips_of",
    "with_free_litres",
]
