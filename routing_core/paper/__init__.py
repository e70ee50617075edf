"""The method of Naumov's paper: Monte Carlo starts, then annealing within each trip."""
