"""The trigger that starts a run when the input has changed."""

import asyncio
import time
from collections.abc import AsyncIterator, Hashable
from dataclasses import dataclass
from typing import Any

from airflow.triggers.base import BaseEventTrigger, TriggerEvent

from routing_core.model import FuelrouteError

POLL_SECONDS = 1.0
QUIET_SECONDS = 2.0  # a burst of edits is over when nothing has been added for this long
LONGEST_WAIT_SECONDS = 30.0  # edits that never pause are planned all the same
REMINDER_SECONDS = 30.0  # a paused DAG drops events, so they are repeated while changes wait


@dataclass(slots=True)
class Debouncer:
    """Decides when waiting changes call for an event."""

    mark: Hashable = None
    due: float | None = None
    due_at_latest: float | None = None

    def fires(self, mark: Hashable, now: float) -> bool:
        """`mark` stands for the changes that wait at this moment, and is None when none does."""
        if mark is None:
            self.due = self.due_at_latest = None
        elif mark != self.mark:
            self.due_at_latest = self.due_at_latest or now + LONGEST_WAIT_SECONDS
            self.due = min(now + QUIET_SECONDS, self.due_at_latest)
        self.mark = mark
        if self.due is None or now < self.due:
            return False
        self.due, self.due_at_latest = now + REMINDER_SECONDS, None
        return True


class InputChanged(BaseEventTrigger):
    """Fires while the outbox holds changes that no run has claimed.

    All that it knows is in the outbox, so nothing is lost while the DAG is paused or Airflow is down. It
    takes no arguments, because Airflow stores and shows them.
    """

    def __init__(self) -> None:
        super().__init__()  # type: ignore[no-untyped-call]

    def serialize(self) -> tuple[str, dict[str, Any]]:
        return "routing_core.nightly.InputChanged", {}

    async def run(self) -> AsyncIterator[TriggerEvent]:
        # Airflow restarts a trigger that returns, so this one never does.
        while True:
            try:
                async for event in _watch():
                    yield event
            except FuelrouteError as error:
                self.log.warning("Cannot watch for changes just now: %s", error)
                await asyncio.sleep(5 * POLL_SECONDS)


async def _watch() -> AsyncIterator[TriggerEvent]:
    from routing_core.runtime import database_url
    from routing_core.store import Database, waiting_changes

    debouncer = Debouncer()
    with Database(await asyncio.to_thread(database_url)) as database:
        while True:
            if debouncer.fires(await asyncio.to_thread(waiting_changes, database), time.monotonic()):
                yield TriggerEvent({"input": "changed"})
            await asyncio.sleep(POLL_SECONDS)
