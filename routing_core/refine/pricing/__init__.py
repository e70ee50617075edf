"""Finds the duties of low reduced cost, by labelling."""

from routing_core.refine.pricing.completion import FINE
from routing_core.refine.pricing.pricer import NOISE, Pricer

__all__ = ["FINE", "NOISE", "Pricer"]
