"""Record what the ledger makes of the readings and tickets, and raise an alert for its new doubts."""

from collections.abc import Sequence

from routing_core.dispatch import StandingLedger
from routing_core.ledger import Doubt
from routing_core.store import Connection, raise_alert, write_doubts, write_outcomes

_LISTED = 10


def record_ledger(connection: Connection, ledger: StandingLedger, doubts: Sequence[Doubt]) -> None:
    """The new doubts share one message, so that a gauge service that fails everywhere sends one e-mail."""
    new = write_doubts(connection, doubts)
    write_outcomes(connection, ledger.outcomes())
    message = "\n".join(first_few(list(new.values())))
    for subject in new:
        raise_alert(connection, subject, message)


def first_few(details: Sequence[str]) -> list[str]:
    """Return the first few doubts, and a line that says where the others are."""
    more = len(details) - _LISTED
    others = [f"{more:,} more readings or tickets do not add up. The view current_doubts lists them all."]
    return [*details[:_LISTED], *(others if more > 0 else ())]
