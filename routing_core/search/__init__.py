"""Monte Carlo starts and annealing, in numba. Private: use the names in `routing_core`."""
