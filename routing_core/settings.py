"""The `FUELROUTE_*` variables."""

from pathlib import Path
from typing import Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from platformdirs import user_data_path
from pydantic import Field, HttpUrl, Json, SecretStr, ValidationError, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from routing_core.model import MAX_DAYS, Fault, InputError

Solver = Literal["auto", "gurobi", "highs"]

MAX_SECONDS = 24 * 3600  # for one run to solve in. By then the next night's run is due

# Valhalla would silently put its own default in the place of a figure that is out of range.
_SPANS = {
    "service_level": (0.5, 0.999, "a share"),
    "osrm_slowdown": (1, 5, "a factor"),
    "truck_tonnes": (1, 100, "a weight in tonnes"),
    "truck_metres": (1, 10, "a height in metres"),
    "truck_length_metres": (1, 50, "a length in metres"),
    "truck_width_metres": (1, 10, "a width in metres"),
    "truck_axle_tonnes": (1, 40, "an axle load in tonnes"),
    "truck_kmh": (10, 140, "a speed in km/h"),
}


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="FUELROUTE_", env_ignore_empty=True)

    database_url: SecretStr | None = None
    home: Path = Field(default_factory=lambda: user_data_path("fuelroute", appauthor=False))
    timezone: str = "Europe/Warsaw"
    days: int = Field(default=7, ge=1, le=MAX_DAYS)
    country: str | None = None  # of the public holidays. None is that of the time zone
    service_level: float = 0.95
    solver: Solver = "auto"
    currency: str = Field(default="", max_length=12)
    late_minutes: float = Field(default=20, gt=0, le=24 * 60)
    reload_minutes: float = Field(default=5, ge=0, le=24 * 60)
    notifier: Json[dict[str, Any]] = Field(default="{}", validate_default=True, repr=False)
    osrm_url: SecretStr | None = None
    valhalla_url: SecretStr | None = None
    osrm_slowdown: float = 1.0
    truck_tonnes: float = 40.0
    truck_metres: float = 4.0  # its height
    truck_length_metres: float = 16.5
    truck_width_metres: float = 2.55
    truck_axle_tonnes: float = 11.5
    truck_kmh: float = 80.0

    @property
    def names_an_engine(self) -> bool:
        return bool(self.osrm_url or self.valhalla_url)

    @field_validator("osrm_url", "valhalla_url")
    @classmethod
    def _one_web_address(cls, url: SecretStr | None, info: ValidationInfo) -> SecretStr | None:
        if url is None:
            return None
        if info.data.get("osrm_url"):
            raise ValueError("OSRM is named too, and there can be only one road engine")
        try:
            return SecretStr(str(HttpUrl(url.get_secret_value())))
        except ValidationError:
            raise ValueError("this is not an address such as http://127.0.0.1:8002") from None

    @field_validator(*_SPANS)
    @classmethod
    def _plausible(cls, value: float, info: ValidationInfo) -> float:
        least, most, what = _SPANS[str(info.field_name)]
        if not least <= value <= most:
            raise ValueError(f"{value:g} is not {what} from {least} to {most}")
        return value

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


def settings(**flags: tuple[str, Any]) -> Settings:
    """Read the settings from the environment as it is now. A flag's name and value take a setting's place."""
    try:
        return Settings(**{name: value for name, (_, value) in flags.items()})
    except ValidationError as error:
        faults = []
        for problem in error.errors():
            name, message = str(problem["loc"][0]), problem["msg"].removeprefix("Value error, ")
            if name in flags:
                faults.append(Fault(message, "Correct the option.", file=flags[name][0]))
            else:
                cure = "Correct the variable, or unset it to use the default."
                faults.append(Fault(message, cure, file=f"FUELROUTE_{name}".upper()))
        raise InputError(*faults) from None
