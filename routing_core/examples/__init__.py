"""Made-up hauliers, for the demo and for trying things out."""

from routing_core.examples.haulier import generate
from routing_core.examples.history import with_history

__all__ = ["generate", "with_history"]
