"""Readings, tickets, the ids of trips and deliveries, and the other topics of sql/0003."""

from alembic import op

from routing_core.store.schema import apply_scripts

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    apply_scripts(op.get_bind(), revision)
