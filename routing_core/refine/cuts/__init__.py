"""Cuts, which tighten the master problem's linear relaxation."""

from routing_core.refine.cuts.subset_rows import SubsetRowCuts
from routing_core.refine.cuts.workload import WorkloadCuts, least_weights

__all__ = ["SubsetRowCuts", "WorkloadCuts", "least_weights"]
