"""Plans for people to read: the HTML page, and the summary in a terminal."""

from routing_core.report.forecast import print_backtest, print_forecast
from routing_core.report.html import render_html
from routing_core.report.screen import Screen
from routing_core.report.summary import print_summary
from routing_core.report.text import message_html, printable
from routing_core.report.wording import span_text

__all__ = [
    "Screen",
    "message_html",
    "print_backtest",
    "print_forecast",
    "print_summary",
    "printable",
    "render_html",
    "span_text",
]
