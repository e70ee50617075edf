"""The `fuelroute` command. Private: use the names in `routing_core`."""
