"""Readers and writers. Private: use the names in `routing_core`."""
