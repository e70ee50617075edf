"""Plan night after night against sales that stray from the forecast, beside a reorder point."""

from routing_core.simulation.nights import Simulation
from routing_core.simulation.printing import print_comparison
from routing_core.simulation.scenario import Scenario

__all__ = ["Scenario", "Simulation", "print_comparison"]
