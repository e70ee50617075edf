"""Pricing: find the duties of low reduced cost, as shortest paths with resource constraints."""

from routing_core.refine.pricing.pricer import Pricer

__all__ = ["Pricer"]
