"""The problem, the plan and the rules. Private: use the names in `routing_core`."""
