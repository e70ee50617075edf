"""Why a requirement is unmet: the rule to blame, and a sentence with the figures."""

from routing_core.rules.reasons.idle_tankers import with_idle_tankers_sent
from routing_core.rules.reasons.ladder import explain
from routing_core.rules.reasons.shortfalls import explain_shortfalls

__all__ = ["explain", "explain_shortfalls", "with_idle_tankers_sent"]
