"""Before a snapshot: fetch the legs that are missing or out of date, if the settings name a road engine.

The legs are changes to the input like any other, which the snapshot then claims. A run that finds no leg
wanted writes nothing, so fetching cannot set off one run after another.
"""

import logging
from collections.abc import Sequence
from contextlib import closing
from functools import partial

from routing_core.intake import quoted
from routing_core.model import InputError, Progress, listed
from routing_core.roads import Engine, EngineError, Fetch, Leg, named_engine
from routing_core.settings import settings
from routing_core.store import Database, save_legs, wanted_legs

FETCH_SECONDS = 300
_CURE = "The next run tries again, or use `fuelroute legs`."

log = logging.getLogger(__name__)


def fetch_new_legs(db: Database, progress: Progress) -> list[str]:
    """Return notes for the plan. The engine's failure is one of them, and no error."""
    if (engine := named_engine(settings())) is None:
        return []
    with closing(engine):
        try:
            notes = _fetch(db, engine, progress)
        except InputError as error:
            notes = [f"No legs were fetched: {error}"]
    for note in notes:
        log.warning(note)
    return notes


def _fetch(db: Database, engine: Engine, progress: Progress) -> list[str]:
    # The legs of a place that is gone stay: it may be back when a reload is over, and plans ignore them.
    wanted, held = wanted_legs(db, engine.profile), list[Leg]()

    def hold(legs: Sequence[Leg], removed: object) -> None:
        held.extend(legs)

    # With no legs, all are estimated. A part of them would end that, and leave most stations unreachable.
    fetch = Fetch(engine, wanted, partial(save_legs, db) if wanted.has_open_legs else hold)
    try:
        fetch.run(progress, advise=log.warning, seconds=FETCH_SECONDS)
    except EngineError as error:
        if not wanted.has_open_legs:
            return [f"The legs could not be fetched, and are estimated. {error} {_CURE}"]
        places = listed([*map(quoted, fetch.unfinished())])
        return [
            f"Legs of {places} could not be fetched, so a new place may be unreachable, and the others have "
            f"their old legs. {error} {_CURE}",
            *fetch.warnings(),
        ]
    if held:
        save_legs(db, held, [])
    log.info("Fetched %d legs.", fetch.saved)
    return fetch.warnings()
