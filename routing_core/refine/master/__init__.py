"""The master problem: choose duties, and litres where they are free, under the rules that span shifts."""

from routing_core.refine.master.goal import Goal, cutoff
from routing_core.refine.master.litres import Column, LitresModel
from routing_core.refine.master.problem import Cuts, Master, Prices
from routing_core.refine.master.solver import MipSolver

__all__ = ["Column", "Cuts", "Goal", "LitresModel", "Master", "MipSolver", "Prices", "cutoff"]
