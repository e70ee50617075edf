"""Plans for people to read. Private: use the names in `routing_core`."""
