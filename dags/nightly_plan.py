"""Plans the coming days' deliveries: every night at 21:00, when the input changes, and by hand.

`forecast` learns the tanks' sales, `snapshot` stores the input, `allocate` decides for each region which day
may visit which station, `solve_day` anneals each day, `refine` solves a MIP for each region, and `publish`
writes the better valid plan. The solving is shared among the workers, and the `list_` tasks name its parts.
"""

import datetime as dt
from typing import Any

from airflow.sdk import Asset, AssetOrTimeSchedule, AssetWatcher, CronTriggerTimetable, Param, task
from airflow.sdk.definitions.callback import AsyncCallback
from airflow.sdk.definitions.deadline import DeadlineAlert, DeadlineReference

from routing_core import nightly

chosen = nightly.settings()

with nightly.Dag(
    "nightly_plan",
    doc_md=__doc__,
    tags=["fuelroute"],
    schedule=AssetOrTimeSchedule(
        timetable=CronTriggerTimetable("0 21 * * *", timezone=chosen.timezone),
        assets=Asset(
            "fuelroute_input", watchers=[AssetWatcher(name="outbox", trigger=nightly.InputChanged())]
        ),
    ),
    catchup=False,
    max_active_runs=1,
    params={
        "start": Param(
            None,
            "The first day to plan, in a year from 1900 to 9000. Leave it empty for tomorrow.",
            type=["null", "string"],
            format="date",
        ),
        "days": Param(
            None,
            f"How many days to plan, from 1 to {nightly.MAX_DAYS}. Leave it empty for {chosen.days}.",
            type=["null", "integer"],
            minimum=1,
            maximum=nightly.MAX_DAYS,
        ),
        "seconds": Param(
            None,
            f"The time for solving: above 0, and at most {nightly.MAX_SECONDS:,}. "
            "Leave it empty to have it chosen by the size of the network.",
            type=["null", "number"],
            exclusiveMinimum=0,
            maximum=nightly.MAX_SECONDS,
        ),
        "seed": Param(
            0,
            "The seed of the random choices: a whole number from 0, of at most 18 digits.",
            type="integer",
            minimum=0,
        ),
    },
    default_args={"retries": 5, "retry_delay": dt.timedelta(seconds=5), "retry_exponential_backoff": 2},
    on_failure_callback=nightly.failed_run,
    deadline=DeadlineAlert(
        reference=DeadlineReference.DAGRUN_QUEUED_AT,
        interval=dt.timedelta(minutes=chosen.late_minutes),
        callback=AsyncCallback(nightly.LATE_RUN),
    ),
) as nightly_plan:
    learnt = task(retries=1)(nightly.forecast)()  # if it fails, the night goes on with the last forecast
    run: Any = task.short_circuit(trigger_rule="all_done")(nightly.snapshot)()
    allocated = task(nightly.allocate).partial(run=run).expand(part=task(nightly.list_allocations)(run))
    days = task(trigger_rule="none_failed")(nightly.list_days)(run)  # with no region, `allocate` is skipped
    regions = task(nightly.list_regions)(run)
    # A plan is ready after `allocate`. What follows only improves it, and so may fail.
    solved = task(retries=2)(nightly.solve_day).partial(run=run).expand(part=days)
    refined = task(retries=2, trigger_rule="all_done")(nightly.refine).partial(run=run).expand(part=regions)
    published = task(trigger_rule="all_done")(nightly.publish)(run)

    learnt >> run
    allocated >> days >> regions
    solved >> refined >> published
    solved >> published
