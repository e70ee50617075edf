"""MIP refinement and lower bounds. Private: use the names in `routing_core`."""
