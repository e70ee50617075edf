"""What each column may hold."""

import datetime as dt
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from routing_core.intake.audit import Audit
from routing_core.intake.findings import quoted
from routing_core.model import (
    MAX_AMOUNT,
    MAX_COMPARTMENTS,
    MAX_COUNT,
    MAX_ID_LENGTH,
    MAX_MINUTES,
    MAX_TEXT_LENGTH,
    parse_compartments,
    parse_hours,
)

Complaint = tuple[str, str] | None  # what is wrong with a value, and the cure
Rule = Callable[[Any], Complaint]


def check_ranges(audit: Audit) -> None:
    for table, rules in _RULES.items():
        for column, rule in rules.items():
            _check_column(audit, table, column, rule)
    _check_legs(audit, "km", MAX_AMOUNT)
    _check_legs(audit, "minutes", MAX_MINUTES)


def _check_column(audit: Audit, table: str, column: str, rule: Rule) -> None:
    values = [getattr(row, column) for row in audit.rows(table)]
    complaints = {value: complaint for value in set(values) - {None} if (complaint := rule(value))}
    indexes = [index for index, value in enumerate(values) if value in complaints] if complaints else []
    audit.refuse(table, column, indexes, lambda index: complaints[values[index]])


def _check_legs(audit: Audit, column: str, largest: float) -> None:
    values = getattr(audit.tables.legs, column)
    cure = "Give zero or more. For a leg that cannot be driven, leave the cell empty and set closed to yes."
    wrong = np.flatnonzero(~((values >= 0) & (values <= largest)))
    audit.refuse("legs", column, wrong, lambda index: (_out_of_range(values[index], largest), cure))


def _out_of_range(value: float, largest: float) -> str:
    if not math.isfinite(value):
        return f"{value} is not a finite number"
    return f"{value:.15g} is negative" if value < 0 else f"{value:.15g} is above the limit of {largest:,}"


def _up_to(largest: float) -> Rule:
    cure = f"Give a number from 0 to {largest:,}."
    return lambda value: None if 0 <= value <= largest else (_out_of_range(value, largest), cure)


def _duration(if_empty: str) -> Rule:
    cure = f"Give minutes above 0, or leave the cell empty for {if_empty}."

    def rule(minutes: float) -> Complaint:
        if 0 < minutes <= MAX_MINUTES:
            return None
        return _out_of_range(minutes, MAX_MINUTES) if minutes else "this cannot be 0 minutes", cure

    return rule


def _degrees(largest: int) -> Rule:
    cure = "Give decimal degrees, such as lat 52.23 and lon 21.01, and see that the two are not swapped."
    return lambda value: (
        None if abs(value) <= largest else (f"{value:.15g} is not from -{largest} to {largest} degrees", cure)
    )


def _clock(minutes: float) -> Complaint:
    if 0 <= minutes <= MAX_MINUTES:
        return None
    return f"{minutes:.15g} minutes after midnight is not a time", "Give a time such as 06:30 or 26:30."


def _date(date: dt.date) -> Complaint:
    return None if 1970 <= date.year <= 2999 else (f"{date} is not a date to plan for", "Correct the year.")


def _text(text: str, longest: int = MAX_TEXT_LENGTH) -> Complaint:
    if "\0" in text:
        return f"{quoted(text)} holds a NUL character", "Type the value again."
    if len(text) > longest:
        return f"{quoted(text)} is longer than the limit of {longest:,} characters", "Shorten it."
    return None


def _id(text: str) -> Complaint:
    return _text(text, MAX_ID_LENGTH) if text.strip() else ("the id is missing", "Fill it in.")


def _hours(text: str, kind: str = "delivery") -> Complaint:
    if complaint := _text(text):
        return complaint
    try:
        parse_hours(text)
    except ValueError as error:
        cure = "Write spans such as 6-22, 22:00-06:00, 6-9 13-20 or Mo-Fr 6-22; Sa 8-14."
        return f"{quoted(text)} are not {kind} hours: {str(error)[:200]}", cure
    return None


def _compartments(text: str) -> Complaint:
    if complaint := _text(text):
        return complaint
    try:
        parts = parse_compartments(text)
    except ValueError as error:
        cure = "Write the litres of each, as in 9000 7000, 9000/7000 or 9000 diesel:5000."
        return f"{quoted(text)} are not compartments: {str(error)[:200]}", cure
    if len(parts) > MAX_COMPARTMENTS:
        message = f"{len(parts)} compartments are more than the limit of {MAX_COMPARTMENTS}"
        return message, "Write thousands without a space, or give two small compartments as one."
    return next(filter(None, (_amount(part.litres) for part in parts)), None)


def _stops(count: int) -> Complaint:
    cure = "Give 1 or more. To keep tankers away on a date, give its demands 0 litres."
    return (f"{count} stops a day would let no tanker call", cure) if count < 1 else _count(count)


def _weight(kg: float) -> Complaint:
    if 0 < kg <= MAX_AMOUNT:
        return None
    message = _out_of_range(kg, MAX_AMOUNT) if kg else "the tanker may carry nothing"
    return message, "Give kg above 0, or leave the cell empty for no limit."


def _density(kg: float) -> Complaint:
    if 100 <= kg <= 3000:
        return f"{kg:g} looks like kg per cubic metre", f"Give kg per litre: {kg / 1000:g}."
    return None if 0 < kg < 100 else (f"a litre cannot weigh {kg:g} kg", "Give a density such as 0.84.")


def _capacity(litres: float) -> Complaint:
    if 0 < litres <= MAX_AMOUNT:
        return None
    message = _out_of_range(litres, MAX_AMOUNT) if litres else "the tank holds nothing"
    return message, "Give the litres to which it may be filled, or delete a tank that is out of use."


def _signed(amount: float) -> Complaint:
    if abs(amount) <= MAX_AMOUNT:
        return None
    return (
        f"{amount:.15g} is not from -{MAX_AMOUNT:,} to {MAX_AMOUNT:,}",
        "Give the cost of a litre for a day.",
    )


def _hour(hour: int) -> Complaint:
    cure = "Give the hour at which it starts: 0 is from midnight to 01:00, and 23 is the last."
    return None if 0 <= hour <= 23 else (f"{hour} is not an hour from 0 to 23", cure)


def _share(share: float) -> Complaint:
    if 0 <= share <= 1:
        return None
    cure = f"For {share:g}%, write {share / 100:g}." if 1 < share <= 100 else "Give one such as 0.6."
    return f"{share:.15g} is not a share from 0 to 1", cure


def _step(litres: float) -> Complaint:
    if 1 <= litres <= MAX_AMOUNT and not litres % 1:
        return None
    cure = "Give whole litres, such as 100, or leave the cell empty for any."
    return f"deliveries cannot come in steps of {litres:.15g} litres", cure


def _need(text: str) -> Complaint:
    return None if text in ("must", "may") else (f"{quoted(text)} is not a need", "Write must or may.")


_amount, _minutes, _count = _up_to(MAX_AMOUNT), _up_to(MAX_MINUTES), _up_to(MAX_COUNT)
_PLACE: dict[str, Rule] = {"name": _text, "lat": _degrees(90), "lon": _degrees(180)}
_RULES: dict[str, dict[str, Rule]] = {
    "terminals": {
        "terminal_id": _id,
        **_PLACE,
        "loading_min": _minutes,
        "loading_hours": partial(_hours, kind="loading"),
    },
    "yards": {"yard_id": _id, **_PLACE},
    "stations": {
        "station_id": _id,
        **_PLACE,
        "delivery_hours": _hours,
        "max_vehicle_litres": _amount,
        "min_drop_litres": _amount,
        "max_visits": _count,
        "priority": _amount,
        "stops_per_day": _stops,
        **dict.fromkeys(("supplied_from", "needs"), _text),
        "service_min": _minutes,
    },
    "shifts": {
        "date": _date,
        "vehicle_id": _id,
        "terminal_id": _id,
        "capacity_litres": _amount,
        "start": _clock,
        "end": _clock,
        "min_trips": _count,
        "max_trips": _count,
        "cost_per_km": _amount,
        "fixed_cost": _amount,
        "cost_per_hour": _amount,
        "tanker_id": _id,
        **dict.fromkeys(("max_shift_min", "max_driving_min", "break_after_min"), _duration("no limit")),
        "break_min": _duration("45"),
        "compartments": _compartments,
        "max_load_kg": _weight,
        "break_after_work_min": _duration("no limit"),
        "notice_min": _minutes,
        "yard_id": _id,
        **dict.fromkeys(("equipment", "load_at"), _text),
    },
    "demands": {
        "date": _date,
        "station_id": _id,
        "litres": _amount,
        "service_min": _minutes,
        "earliest": _clock,
        "deadline": _clock,
        "need": _need,
        "due": _date,
        "product": _id,
    },
    "supply": {"terminal_id": _id, "product": _id, "date": _date, "price": _amount},
    "outages": {"terminal_id": _id, "product": _id, "first_date": _date},
    "allowances": {
        "terminal_id": _id,
        "product": _id,
        **dict.fromkeys(("first_date", "last_date", "used_through"), _date),
        **dict.fromkeys(("max_litres", "used_litres"), _amount),
    },
    "products": {"product": _id, "kg_per_litre": _density},
    "tanks": {
        "station_id": _id,
        "product": _id,
        "capacity_litres": _capacity,
        **dict.fromkeys(("min_litres", "stock_litres", "daily_sales", "end_value"), _amount),
        "measured_at": _date,
        "holding_cost": _signed,
        "sure_share": _share,
        **dict.fromkeys(("min_drop_litres", "safety_litres"), _amount),
        "step_litres": _step,
    },
    "sales_hours": {"station_id": _id, "product": _id, "hour": _hour, "weight": _amount},
    "readings": {"station_id": _id, "product": _id, "measured_at": _date, "litres": _amount},
    "tickets": {
        "station_id": _id,
        "product": _id,
        "delivered_at": _date,
        "litres": _amount,
        "delivery_id": _id,
    },
    "sales": {"date": _date, "station_id": _id, "product": _id, "litres": _amount},
}
