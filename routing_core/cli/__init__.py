"""The `fuelroute` command, with a file for each group of commands."""

from routing_core.cli.app import main

__all__ = ["main"]
