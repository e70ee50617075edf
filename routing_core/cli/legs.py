"""`fuelroute legs`: the legs between all places, from a road engine."""

import gc
import shlex
import signal
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from routing_core.cli import flags
from routing_core.cli.console import progress, say, warn
from routing_core.model import Fault, InputError, listed
from routing_core.report import printable
from routing_core.roads import Engine, EngineError, Fetch, Save, WantedLegs, named_engine
from routing_core.settings import settings


def _figure(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def legs(
    source: Annotated[
        Path | None,
        typer.Argument(
            metavar="INPUT", help="A folder, a workbook or a list of stations [default: Postgres]."
        ),
    ] = None,
    osrm: Annotated[str | None, typer.Option(metavar="URL", help="[default: FUELROUTE_OSRM_URL]")] = None,
    valhalla: Annotated[
        str | None, typer.Option(metavar="URL", help="[default: FUELROUTE_VALHALLA_URL]")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The CSV file to fill [default: the folder's legs.csv]."),
    ] = None,
    weight: Annotated[float | None, _figure("TONNES", "Valhalla: the loaded truck's [default: 40].")] = None,
    height: Annotated[float | None, _figure("METRES", "Valhalla: the truck's [default: 4].")] = None,
    length: Annotated[float | None, _figure("METRES", "Valhalla: the truck's [default: 16.5].")] = None,
    width: Annotated[float | None, _figure("METRES", "Valhalla: the truck's [default: 2.55].")] = None,
    axle_load: Annotated[float | None, _figure("TONNES", "Valhalla: the heaviest [default: 11.5].")] = None,
    top_speed: Annotated[float | None, _figure("KM/H", "The truck's [default: 80].")] = None,
    slowdown: Annotated[float | None, _figure("FACTOR", "OSRM: multiplies its times [default: 1].")] = None,
    refresh: Annotated[
        bool, typer.Option("--refresh", help="Fetch again what was fetched, for a new map or engine.")
    ] = False,
    encoding: flags.Encoding = None,
    decimal: flags.Decimal = None,
) -> None:
    """Make the legs from coordinates, with OSRM or Valhalla.

    Only legs that are missing, or whose place or truck has changed, are fetched, so a stopped run resumes.
    A leg that you wrote or changed is never overwritten.
    """
    if out and not source:
        raise InputError(Fault("--out needs an INPUT", "Name one, or leave out --out to fill the database."))
    figures = {
        "truck_tonnes": ("--weight", weight),
        "truck_metres": ("--height", height),
        "truck_length_metres": ("--length", length),
        "truck_width_metres": ("--width", width),
        "truck_axle_tonnes": ("--axle-load", axle_load),
        "truck_kmh": ("--top-speed", top_speed),
        "osrm_slowdown": ("--slowdown", slowdown),
    }
    engine = _engine(osrm, valhalla, {name: flag for name, flag in figures.items() if flag[1] is not None})
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it saves, as on Ctrl-C
    gc.set_threshold(100_000)  # or half the time goes on looking for cycles among the rows
    with closing(engine):
        if source:
            _into_file(engine, source, out, refresh, encoding=encoding, decimal=decimal)
        else:
            _into_database(engine, refresh)


def _engine(osrm: str | None, valhalla: str | None, given: dict[str, tuple[str, Any]]) -> Engine:
    """Return the engine to ask. `given` has a flag's name and value for each setting that one replaces."""
    sizes = [flag for name, (flag, _) in given.items() if name not in ("truck_kmh", "osrm_slowdown")]
    if osrm is not None or valhalla is not None:
        given |= {"osrm_url": ("--osrm", osrm), "valhalla_url": ("--valhalla", valhalla)}
    chosen = settings(**given)
    if chosen.osrm_url and sizes:
        cure = f"Leave out {' and '.join(sizes)}, or use Valhalla."
        raise InputError(Fault("OSRM cannot route by a truck's weight or size", cure))
    if chosen.valhalla_url and "osrm_slowdown" in given:
        raise InputError(Fault("Valhalla's times are a truck's already", "Leave out --slowdown."))
    if (engine := named_engine(chosen)) is None:
        cure = "Give --valhalla URL or --osrm URL. docs/roads.md shows how to start either."
        raise InputError(Fault("no road engine is named", cure))
    if chosen.osrm_url and "osrm_slowdown" not in chosen.model_fields_set:
        warn(
            f"OSRM's times are usually a car's, held to a mean of {chosen.truck_kmh:g} km/h on each leg. "
            "For a tanker, add --slowdown 1.25 or a factor of your own."
        )
    return engine


def _into_file(engine: Engine, source: Path, out: Path | None, refresh: bool, **spelling: str | None) -> None:
    from routing_core.files import read_legs_input

    given = read_legs_input(source, out, **spelling)
    warn(*given.warnings)
    given.copy_given()
    file = given.file
    _fetch(
        engine,
        WantedLegs(given.places, file.legs.values(), engine.profile, refresh),
        file.save,
        str(file.path),
    )
    if file.legs and not given.in_place:
        command = shlex.join(["fuelroute", "solve", str(given.source), "--legs", str(file.path)])
        print(printable(f"Plan with them: {command}"))


def _into_database(engine: Engine, refresh: bool) -> None:
    from routing_core.runtime import open_database
    from routing_core.store import save_legs, wanted_legs

    with open_database() as database:
        wanted = wanted_legs(database, engine.profile, refresh)
        if not (wanted.ids or wanted.unlocated or wanted.users):
            cure = "Load some with `fuelroute load`, or name an INPUT."
            raise InputError(Fault("the database holds no places", cure))
        _fetch(engine, wanted, partial(save_legs, database), "the database")


def _fetch(engine: Engine, wanted: WantedLegs, save: Save, target: str) -> None:
    if len(wanted.ids) < 2:
        raise InputError(Fault("fewer than two places have coordinates", "Fill in the columns lat and lon."))
    fetch = Fetch(engine, wanted, save)
    try:
        with progress() as show:
            fetch.run(show, advise=warn)
    except (KeyboardInterrupt, EngineError):
        if fetch.saved:
            again = "Run it again, without --refresh," if wanted.expired else "Run it again"
            say(f"Saved {fetch.saved:,} legs to {target}. {again} for the other {fetch.left:,}.")
        raise
    if wanted.orphans:
        save([], wanted.orphans)
    warn(*fetch.warnings())
    if others := sorted(wanted.profiles.keys() - {engine.profile}):
        warn(f"Legs that were fetched as {listed(others)} stay. --refresh fetches them as {engine.profile}.")
    counts = {
        "fetched": fetch.saved,
        "of them closed": fetch.closed,
        "fetched before": wanted.profiles.total(),
        "your own": wanted.users,
        "removed with their place": len(wanted.orphans),
    }
    told = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count or what == "fetched")
    print(printable(f"Legs of {len(wanted.ids):,} places in {target}: {told}."))
