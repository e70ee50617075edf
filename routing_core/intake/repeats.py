"""Rows that say the same as an earlier one."""

from routing_core.intake.findings import Findings, Indexes, Origin, quoted
from routing_core.intake.lines import rows_text
from routing_core.model import Fault, listed

_ROWS_LISTED = 20


def check_repeats(findings: Findings, origin: Origin, column: str, later: Indexes, earlier: Indexes) -> None:
    """Each of the `later` rows, in order, equals its `earlier` one in all that is read.

    It counts once, with a warning. If the two differ in a column that is not read, they may be two things,
    such as two orders, and are refused.
    """
    if origin.unread is None or not len(later):
        return
    differences = origin.unread(later, earlier)
    ambiguous = {int(later[at]): (int(earlier[at]), titles) for at, titles in differences.items()}

    def describe(index: int) -> tuple[str, str]:
        other, titles = ambiguous[index]
        return (
            f"it differs from row {origin.row(other)} only in {listed(list(map(quoted, titles)))}, "
            "which is not read, so the two may be one thing or two",
            "If they are two, give their total in one row, or tell them apart in a column that is read. "
            "If they are one, delete one.",
        )

    findings.refuse(origin, column, sorted(ambiguous), describe)
    rows = rows_text([origin.row(int(index)) for index in later[:_ROWS_LISTED]])
    if len(later) == 1:
        message = f"row {rows} repeats row {origin.row(int(earlier[0]))}, and counts once"
    else:
        more = f" and {len(later) - _ROWS_LISTED:,} more" * (len(later) > _ROWS_LISTED)
        message = f"rows {rows}{more} repeat earlier rows, and count once"
    cure = "Delete what is repeated, or give the total in one row if both were meant."
    findings.warnings.append(str(Fault(message, cure, origin.file)))
