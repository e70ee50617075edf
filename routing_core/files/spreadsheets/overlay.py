"""What a spreadsheet program shows of a sheet, where calamine reads something else."""

from dataclasses import dataclass, field

from routing_core.model import MAX_SHEET_CELLS, Fault, InputError

Position = tuple[int, int]  # row and column, from 0


@dataclass(frozen=True)
class Overlay:
    shown: dict[Position, str] = field(default_factory=dict)  # errors, leading zeros and units
    reaches_down: dict[Position, int] = field(default_factory=dict)  # the last row of a merged cell


def check_extent(rows: int, width: int, sheet: str) -> None:
    if rows * width > MAX_SHEET_CELLS:
        message = f"{rows:,} rows by {width:,} columns is over the limit of {MAX_SHEET_CELLS:,} cells"
        raise InputError(Fault(message, "Delete stray cells far from the table, or use CSV.", sheet))
