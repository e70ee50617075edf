"""The plan's page, which `fuelroute_plugin` has Airflow's API server serve."""

from routing_core.web.routes import app

__all__ = ["app"]
