"""Made-up hauliers, for the demo and for trying things out."""

from routing_core.examples.haulier import generate

__all__ = ["generate"]
