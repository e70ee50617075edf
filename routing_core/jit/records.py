"""Typed records, which kernels keep in numpy's structured arrays."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Annotated, Any, ClassVar, Protocol, TypeVar, cast, get_type_hints, overload

import numpy as np
from numpy.typing import NDArray

Int32 = Annotated[int, np.int32]
Index = Annotated[int, np.uint32]  # never negative, which saves a test each time that it indexes an array

Floats = NDArray[np.float64]


class Record:
    """A row of a table. A subclass lists its fields as annotations, and is never instantiated."""

    dtype: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        hints = get_type_hints(cls, include_extras=True)
        columns = [(name, _dtype(hint)) for name, hint in hints.items() if name != "dtype"]
        cls.dtype = _structure(*columns)


Row = TypeVar("Row")
Parameters = TypeVar("Parameters")


class Table(Protocol[Row]):
    """An array as kernels see it. Python code reads a whole column by its name."""

    shape: tuple[int, ...]

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[Row]: ...

    @overload
    def __getitem__(self, key: int) -> Row: ...
    @overload
    def __getitem__(self, key: slice | NDArray[Any]) -> "Table[Row]": ...
    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...

    @overload
    def __setitem__(self, key: int, value: Row) -> None: ...
    @overload
    def __setitem__(self, key: str | slice, value: object) -> None: ...

    def copy(self) -> "Table[Row]": ...


def new_table(record: type[Row], *shape: int) -> Any:
    """Return a table of zeros. With two dimensions, it is a table of tables."""
    return np.zeros(shape, _dtype(record))


def new_record(record: type[Row]) -> Row:
    """Return one record of zeros, which kernels can change in place."""
    return cast(Row, new_table(record, 1)[0])


def table_from(record: type[Row], rows: Sequence[Mapping[str, Any]]) -> Table[Row]:
    """Return a table of these rows, which all name the same fields. Any other field is zero."""
    table = new_table(record, len(rows))
    for name in rows[0] if rows else ():
        table[name] = [row[name] for row in rows]
    return cast(Table[Row], table)


def as_record(parameters: Parameters) -> Parameters:
    """Return a dataclass of numbers, or of such dataclasses, as a record that a kernel can take."""
    return cast(Parameters, np.array([_values(parameters)], _dtype(type(parameters)))[0])


def _values(parameters: Any) -> Any:
    if not is_dataclass(parameters):
        return parameters
    return tuple(_values(getattr(parameters, field.name)) for field in fields(parameters))


@cache
def _structure(*columns: tuple[str, np.dtype[Any]]) -> np.dtype[Any]:
    """Return a type whose fields are attributes in Python too. It is cached, as numba goes by identity."""
    return np.dtype((np.record, np.dtype(list(columns), align=True)))


def _dtype(hint: Any) -> np.dtype[Any]:
    if is_dataclass(hint):
        return _structure(*[(name, _dtype(own)) for name, own in get_type_hints(hint).items()])
    if isinstance(hint, type) and issubclass(hint, Record):
        return hint.dtype
    return cast(np.dtype[Any], np.dtype(getattr(hint, "__metadata__", [hint])[0]))
