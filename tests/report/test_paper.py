"""The drivers' sheets as Chromium prints them, read back from the PDF."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from routing_core.rules import assemble
from tests.problems import demand, scheduled, shift, tiny_problem

pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="there is no pdftotext to read the PDF")

# For each vehicle, the stops of each trip. One of the lengths from 17 to 25 fills a page to its very end.
DUTIES = {f"V{stops}": [stops] for stops in (2, *range(17, 26), 60)} | {"V99": [9, 9, 9]}


def long_sheets():
    shifts = [replace(shift(name, max_trips=3), tanker_id=f"WX {name[1:]}") for name in DUTIES]
    schedule = {
        (0, name): tuple(
            tuple(f"{name}t{trip}s{stop}" for stop in range(stops)) for trip, stops in enumerate(duty)
        )
        for name, duty in DUTIES.items()
    }
    demands = [demand(station_id, 100) for duty in schedule.values() for trip in duty for station_id in trip]
    problem = tiny_problem(demands, shifts)
    return problem, assemble(problem, scheduled(schedule))


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_every_page_says_whose_it_is_and_signatures_never_stand_alone(open_report, paper):
    problem, plan = long_sheets()
    page = open_report(problem, plan)
    page.evaluate("() => { window.print = () => {}; }")  # a headless browser has no dialog to wait in
    page.click("#print-sheets")
    text = subprocess.check_output(["pdftotext", "-layout", "-", "-"], input=page.pdf(format=paper)).decode()

    sheets = {}
    for printed in text.split("\f")[:-1]:
        vehicle, number, count = re.match(
            r"\s*Vehicle (\w+) +Mon 2027-01-11 +page (\d) of (\d)", printed
        ).groups()
        sheets.setdefault(vehicle, []).append((int(number), int(count)))
        assert re.search(rf"{vehicle}t\ds\d", printed)
        assert ("Dispatcher" in printed) == (number == count)
        assert (f"Tanker WX {vehicle[1:]}, of 30,000 litres" in printed) == (number == "1")
    assert list(sheets) == list(DUTIES)
    for pages in sheets.values():
        assert pages == [(number + 1, len(pages)) for number in range(len(pages))]
    assert [len(sheets[vehicle]) for vehicle in ("V2", "V17", "V25", "V60")] == [1, 1, 2, 3]
    assert re.findall(r"V\d+t\ds\d+", text) == [
        stop.station_id for route in plan.routes for stop in route.stops
    ]
