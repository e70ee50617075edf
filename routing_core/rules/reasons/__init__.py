"""Why a requirement is unmet: the rule to blame, and a sentence with the figures."""

from routing_core.rules.reasons.ladder import explain

__all__ = ["explain"]
