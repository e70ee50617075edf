"""Alembic's entry point. Our version table lies in our schema, apart from Airflow's."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], version_table_schema="fuelroute")
context.run_migrations()
