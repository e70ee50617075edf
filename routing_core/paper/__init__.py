"""Naumov's paper as it is published: Algorithms 1 to 4, and the arc model."""

from routing_core.paper.arc import arc_mip
from routing_core.paper.arrays import Floats
from routing_core.paper.method import PAPER_TEMPERATURES, PaperResult, compile_kernels, paper

__all__ = ["PAPER_TEMPERATURES", "Floats", "PaperResult", "arc_mip", "compile_kernels", "paper"]
