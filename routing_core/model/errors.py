"""Errors that the user can act on, as opposed to bugs."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing wrong with the input: what, how to cure it, and where."""

    message: str
    cure: str = ""
    file: str | None = None
    row: int | str | None = None
    column: str | None = None

    def __str__(self) -> str:
        row = None if self.row is None else f"row {self.row}"
        column = self.column and f"column {self.column}"
        where = ", ".join(part for part in (self.file, row, column) if part)
        what = f"{self.message.rstrip('.')}. {self.cure}".rstrip()
        return f"{where}: {what}" if where else what


class FuelrouteError(Exception):
    """Something failed for a known cause, which the message gives."""


class InputError(FuelrouteError, ValueError):
    """The input or the options are wrong. `faults` lists all that were found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
