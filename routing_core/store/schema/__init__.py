"""The schema's revisions, and the upgrade from one to the next."""

from routing_core.store.schema.upgrading import apply_scripts, upgrade

__all__ = ["apply_scripts", "upgrade"]
