"""How reading grows with the legs, beside pandas on the same file, and how soon the limits refuse.

Run `python -m benchmarks.reading`. Each figure comes from a process of its own, imports left out.
"""

import datetime as dt
import multiprocessing
import tempfile
import threading
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil

import routing_core
from routing_core.examples import generate
from routing_core.files import write_tables
from routing_core.model import MAX_DOCUMENT_BYTES, MAX_FILE_BYTES, MAX_LEGS, MAX_STATIONS

START = dt.date(2027, 1, 11)


def read(path: Path) -> None:
    routing_core.read(path)


def read_legs_with_pandas(path: Path) -> None:
    """Which neither detects the file's habits nor validates anything."""
    ids = {"from_id": str, "to_id": str}
    if path.suffix == ".xlsx":
        pd.read_excel(path, "legs", dtype=ids, engine="calamine")
    elif path.name == "polish":
        pd.read_csv(path / "legs.csv", dtype=ids, sep=";", decimal=",")
    else:
        pd.read_csv(path / "legs.csv", dtype=ids)


def be_refused(path: Path) -> None:
    with suppress(routing_core.InputError):
        routing_core.read(path)
        raise AssertionError(f"{path} was accepted")


def measure(action: Callable[[Path], None], path: Path) -> tuple[float, float]:
    """Seconds, and the most MB held beyond those at the start."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        return fresh.submit(_measure_here, action, path).result()


def _measure_here(action: Callable[[Path], None], path: Path) -> tuple[float, float]:
    process, done = psutil.Process(), threading.Event()
    held = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.02):
            held.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    began = time.perf_counter()
    action(path)
    seconds = time.perf_counter() - began
    done.set()
    return seconds, (max(*held, process.memory_info().rss) - held[0]) / 1e6


def write_network(path: Path, stations: int) -> int:
    """One region with every leg. Returns their number."""
    tables = generate(stations=stations, terminals=1, days=3, seed=1, start=START)
    write_tables(tables, path)
    return len(tables.legs)


def valid_inputs(folder: Path) -> Iterator[tuple[str, int, Path]]:
    for stations in 316, 1_000, 2_000:
        path = folder / str(stations)
        yield "CSV", write_network(path, stations), path
    count, legs = write_network(folder / "polish", 1_000), folder / "polish" / "legs.csv"
    legs.write_bytes(legs.read_bytes().translate(bytes.maketrans(b",.", b";,")))
    yield "CSV, semicolons and decimal commas", count, legs.parent
    yield "Workbook", write_network(folder / "book.xlsx", 1_000), folder / "book.xlsx"


def oversized_inputs(folder: Path) -> Iterator[tuple[str, Path]]:
    def table(name: str, file: str) -> Path:
        write_network(folder / name, 5)
        return folder / name / file

    path = table("stations", "stations.csv")
    path.write_text("station_id\n" + "".join(f"S{number}\n" for number in range(50 * MAX_STATIONS)))
    yield f"{50 * MAX_STATIONS:,} stations", path.parent
    path = table("legs", "legs.csv")
    path.write_bytes(b"from_id,to_id,km,minutes\n" + b"A,B,1,1\n" * (MAX_LEGS + 10_000))
    yield f"{MAX_LEGS + 10_000:,} legs", path.parent
    with table("bytes", "legs.csv").open("ab") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    yield f"A CSV file over {MAX_FILE_BYTES / 1e9:g} GB", folder / "bytes"
    with table("days", "demands.csv").open("a") as file:
        file.write("2037-01-11,S001,5000\n")
    yield "Ten years of days", folder / "days"
    write_network(folder / "padded.xlsx", 5)
    with zipfile.ZipFile(folder / "padded.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(MAX_DOCUMENT_BYTES))
    yield f"A workbook that unpacks to over {MAX_DOCUMENT_BYTES / 1e6:g} MB", folder / "padded.xlsx"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print("| Input | Legs | Seconds | MB | pandas, legs only: seconds | MB | Ratio of times |")
        print("|---|---:|---:|---:|---:|---:|---:|")
        for name, legs, path in valid_inputs(Path(folder)):
            ours, theirs = measure(read, path), measure(read_legs_with_pandas, path)
            figures = " | ".join(f"{seconds:.2f} | {mb:.0f}" for seconds, mb in (ours, theirs))
            print(f"| {name} | {legs:,} | {figures} | {ours[0] / theirs[0]:.1f} |", flush=True)
        print("\n| Past the limits | Refused after, seconds | MB |\n|---|---:|---:|")
        for name, path in oversized_inputs(Path(folder)):
            seconds, mb = measure(be_refused, path)
            print(f"| {name} | {seconds:.2f} | {mb:.0f} |", flush=True)


if __name__ == "__main__":
    main()
