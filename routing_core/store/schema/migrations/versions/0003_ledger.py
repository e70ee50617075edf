"""Readings, tickets, the ids of trips and deliveries, and the other topics of sql/0003."""

from alembic import op

from routing_core.store import fix_stock_times, last_driven_plan_id, read_plan_input
from routing_core.store.schema import apply_scripts

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    connection = op.get_bind()
    apply_scripts(connection, revision)
    # Only the last plan's packed input knows the time that a stock with no time was taken to have.
    if plan_id := last_driven_plan_id(connection):
        fix_stock_times(connection, read_plan_input(connection, plan_id).tanks)
