"""Tankers, drivers' hours, closed legs, products, deliveries, renames, runs and the schedule views."""

from alembic import op

from routing_core.store.schema import apply_scripts

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    apply_scripts(op.get_bind(), revision)
