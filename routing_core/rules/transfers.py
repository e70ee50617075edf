"""The drive between two homes of one tanker, which is no part of a plan."""

from collections.abc import Iterator, Sequence

from routing_core.model import Problem, Route, listed, minutes_text

_NAMED = 10


def transfer_notes(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    """Yield a note if a tanker that the plan uses must be taken to another home between two shifts."""
    used = {problem.tankers.get((problem.day(route.date), route.vehicle_id)) for route in routes}
    drives = [
        f"{transfer.tanker_id} from {transfer.from_id} to {transfer.to_id} ({transfer.km:,.0f} km, "
        f"{minutes_text(transfer.minutes)} minutes) before {transfer.next_shift[1]} starts on "
        f"{problem.date(transfer.next_shift[0])}"
        for transfer in problem.transfers
        if transfer.tanker_id in used
    ]
    if drives:
        yield (
            "A tanker's next shift has another home. Time is left for the drive between them, which is no "
            f"part of the plan: {listed(drives, _NAMED)}."
        )
