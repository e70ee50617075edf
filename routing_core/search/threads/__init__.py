"""Run the kernels on Python threads, each of which anneals a part of one solution."""

from routing_core.search.threads.team import Team
from routing_core.search.threads.worker import Worker

__all__ = ["Team", "Worker"]
