"""The planning steps. Private: use the names in `routing_core`."""
