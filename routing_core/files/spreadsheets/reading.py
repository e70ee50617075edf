"""What the readers share: the options that settle ambiguous files, and a source of rows."""

import codecs
import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from routing_core.intake import Findings, quoted
from routing_core.model import Fault, InputError

Cell = str | float | dt.date | dt.time | dt.timedelta  # only a workbook has cells that are not text
Row = list[Cell]


@dataclass(frozen=True)
class Reading:
    """One reading of an input. Each option applies only where a file does not speak for itself."""

    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    optional_columns: Mapping[str, Sequence[str]] = field(
        default_factory=dict
    )  # by table, to point strays home
    # By table that `columns` may speak of: the column that each title means, or None if it is not to be read.
    titles: Mapping[str, Mapping[str, str | None]] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)

    def __post_init__(self) -> None:
        if self.decimal not in (None, "point", "comma"):
            raise InputError(Fault(f"--decimal cannot be {quoted(self.decimal)}", "Choose point or comma."))
        if self.date_order not in (None, "dmy", "mdy"):
            raise InputError(Fault(f"--date-order cannot be {quoted(self.date_order)}", "Choose dmy or mdy."))
        try:
            codecs.lookup(self.encoding or "utf-8")
            "a".encode(self.encoding or "utf-8")  # refuses codecs that are not for text, such as hex
        except (LookupError, ValueError):
            message = f"--encoding {quoted(self.encoding)} is not known"
            raise InputError(Fault(message, "Name one such as cp1250, cp1252 or iso-8859-2.")) from None

    @property
    def decimal_mark(self) -> str | None:
        return {"point": ".", "comma": ",", None: None}[self.decimal]

    def warn(self, fault: Fault) -> None:
        self.findings.warnings.append(str(fault))


class Source(Protocol):
    """A CSV file, or a sheet of a workbook."""

    name: str
    delimiters: tuple[str, ...]  # those worth trying; a sheet has the empty one

    def rows(self, delimiter: str) -> Iterator[Row]:
        """Every row from the first, the empty ones included."""


class UnreadableError(ValueError):
    """A cell is not what its column holds."""

    def __init__(self, message: str, cure: str) -> None:
        super().__init__(message, cure)
        self.complaint = message, cure


def first_bytes(path: Path, largest_bytes: int) -> bytes:
    """The start of a file, which is refused if it cannot be read or is larger than the limit."""
    try:
        if not path.is_file():
            message = "this is not a file" if path.exists() else "there is no such file or folder"
            raise InputError(Fault(message, "Check the path.", str(path)))
        if (size := path.stat().st_size) > largest_bytes:
            raise InputError(too_large(str(path), "the file has", size, largest_bytes))
        with path.open("rb") as file:
            return file.read(1 << 16)
    except OSError as error:
        cure = "Check its permissions, and close it in other programs."
        raise InputError(Fault(f"the file cannot be read ({error.strerror})", cure, str(path))) from None


def too_large(file: str, subject: str, size_bytes: int, largest_bytes: int) -> Fault:
    message = f"{subject} {size_bytes / 1e6:,.0f} MB, over the limit of {largest_bytes / 1e6:,.0f} MB"
    return Fault(message, "Plan fewer regions at a time, or give legs to near places only.", file)
