"""The input tables, the tables of runs and plans, the views and the reader's role."""

from alembic import op

from routing_core.store.schema import apply_scripts

revision = "0001"
down_revision = None


def upgrade() -> None:
    apply_scripts(op.get_bind(), revision)
