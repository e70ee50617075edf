"""The load as a tanker, and products in stops, shortfalls and changes."""

from dataclasses import replace

import pytest

from routing_core.model import Delivery, changes
from routing_core.report.wording import change_text
from tests.report.plans import mixed_load
from tests.report.test_page import texts
from tests.report.test_summary import summary

PROBLEM, PLAN = mixed_load()


def test_the_sheet_draws_the_compartments_to_scale(open_report):
    page = open_report(PROBLEM, PLAN)
    parts = page.locator(".tanker li").all()
    assert [" ".join(part.inner_text().split()) for part in parts] == [
        "1 holds 9,000 diesel 9,000 l 7,560 kg stop 1",
        "2 holds 7,000 diesel 7,000 l 5,880 kg stop 2",
        "3 holds 4,000 pb95 3,000 l 2,250 kg stop 1",
        "4 holds 5,000 empty",
    ]
    widths = [part.bounding_box()["width"] for part in parts]
    assert [25 * width / sum(widths) for width in widths] == pytest.approx([9, 7, 4, 5], abs=0.15)
    assert texts(page, ".delivery")[:2] == [
        "diesel: 9,000 l from no. 1 D270111-1",
        "pb95: 3,000 l from no. 3 D270111-2",
    ]
    assert texts(page, ".trip caption .id") == ["T270111-1"]
    assert texts(page, "#unmet tbody th") == ["C, lpg"]
    assert "compartment" in page.inner_text("#remedies")


def test_a_product_stays_text(open_report):
    page = open_report(*mixed_load("<b>95</b>"))
    assert "<b>95</b>" in page.inner_text(".tanker ol")


def test_the_summary_names_products():
    text = summary(PROBLEM, PLAN)
    assert "A (diesel, pb95) > B (diesel)" in text
    assert "C, lpg, Mon" in text


def stops_at_a(**by_vehicle):
    def route(vehicle_id, litres):
        deliveries = tuple(Delivery(product=product, litres=amount) for product, amount in litres.items())
        stop = replace(PLAN.routes[0].stops[0], litres=sum(litres.values()), deliveries=deliveries)
        return replace(PLAN.routes[0], vehicle_id=vehicle_id, stops=(stop,))

    return replace(PLAN, routes=tuple(route(*item) for item in by_vehicle.items()))


@pytest.mark.parametrize(
    ("after", "kinds"),
    [
        ({"V2": {"pb95": 2}, "V1": {"Diesel": 5}}, []),
        ({"V2": {"pb95": 2}}, ["removed"]),
        ({"V1": {"pb95": 2}, "V2": {"diesel": 5}}, ["moved", "moved"]),
        ({"V1": {"diesel": 5, "pb95": 2}}, ["litres", "removed"]),
        ({"V1": {"diesel": 5}, "V2": {"pb98": 2}}, ["litres"]),
    ],
)
def test_two_stops_on_one_date_are_told_apart_by_their_products(after, kinds):
    found = changes(stops_at_a(V1={"diesel": 5}, V2={"pb95": 2}), stops_at_a(**after))
    assert [change.kind for change in found.stops] == kinds


def test_a_change_of_products_is_spelt_out():
    (change,) = changes(stops_at_a(V1={"pb95": 2}), stops_at_a(V1={"pb98": 2})).stops
    assert change_text(change).endswith("2 litres (was pb95 2; now pb98 2)")
