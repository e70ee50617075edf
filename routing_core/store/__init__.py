"""Postgres. Private: use the names in `routing_core`."""
