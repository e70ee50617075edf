"""The `FUELROUTE_*` variables."""

from pathlib import Path
from typing import Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from platformdirs import user_data_path
from pydantic import Field, Json, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from routing_core.model import MAX_DAYS, Fault, InputError

Solver = Literal["auto", "gurobi", "highs"]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="FUELROUTE_", env_ignore_empty=True)

    database_url: SecretStr | None = None
    home: Path = Field(default_factory=lambda: user_data_path("fuelroute", appauthor=False))
    timezone: str = "Europe/Warsaw"
    days: int = Field(default=7, ge=1, le=MAX_DAYS)
    solver: Solver = "auto"
    late_minutes: float = Field(default=20, gt=0, le=24 * 60)
    reload_minutes: float = Field(default=5, ge=0, le=24 * 60)
    notifier: Json[dict[str, Any]] = Field(default="{}", validate_default=True, repr=False)

    @field_validator("home")
    @classmethod
    def _absolute(cls, home: Path) -> Path:
        return home.expanduser().absolute()

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError(f"{name!r} is not a time zone such as Europe/Warsaw") from None
        return name

    @field_validator("notifier")
    @classmethod
    def _names_a_class(cls, notifier: dict[str, Any]) -> dict[str, Any]:
        if notifier and not isinstance(notifier.get("class"), str):
            raise ValueError('the key "class" has to name an Airflow notifier')
        return notifier


def settings() -> Settings:
    """Read the settings from the environment as it is now."""
    try:
        return Settings()
    except ValidationError as error:
        faults = [
            Fault(
                problem["msg"].removeprefix("Value error, "),
                "Correct the variable, or unset it to use the default.",
                file=f"FUELROUTE_{problem['loc'][0]}".upper(),
            )
            for problem in error.errors()
        ]
        raise InputError(*faults) from None
