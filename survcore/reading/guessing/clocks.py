"""Which columns measure a unit's life: one age, two bounds, or a pair of dates."""

from collections.abc import Sequence

import numpy as np

from survcore.errors import DataError
from survcore.reading.columns import Column
from survcore.reading.dates import parse_dates
from survcore.reading.guessing.claims import DATES, MOST_CHOICES, Claims, values_of
from survcore.reading.guessing.headings import holds_dates
from survcore.reading.numbers import DAYS
from survcore.reading.phrases import fold
from survcore.reading.questions import quoted, slug
from survcore.reading.statuses import is_flag, word_meaning

_OFTEN_NO_CLOCK = ("age", "day", "week", "month", "year")


def pair_dates(claims: Claims) -> None:
    """Dates with no telling header start and end a life in their order; a date in service beats one of sale."""
    if in_service := [column for column in claims.of["start-date"] if not column.phrase.says("shipped")]:
        claims.of["start-date"] = in_service
    if not claims.has("start-date") and claims.has("entry-date"):
        claims.rename("entry-date", "start-date")
    if claims.has("failure-date"):
        claims.rename("end-date", "removal-date")
    if claims.has("age", "lower"):
        return
    if not claims.has("start-date") and (loose := claims.unclaimed("date")):
        claims.move(
            min(loose, key=lambda column: np.nanmedian(np.append(parse_dates(column.cells, "day-first")[0], np.inf))),
            "start-date",
        )
    if not claims.has("failure-date", "end-date"):
        for column in claims.unclaimed("date"):
            claims.move(column, "end-date")


def pair_bounds(claims: Claims) -> None:
    """One end alone is an age, or the entry age beside one. "Last inspected" pairs with an age, as in Weibull++."""
    if claims.has("entry") and claims.has("right-truncation") and not claims.has("age", "lower"):
        claims.rename("entry", "lower")
        claims.rename("right-truncation", "upper")
    lower, upper, ages = claims.of["lower"], claims.of["upper"], claims.of["age"]
    for ends, others in ((lower, upper), (upper, lower)):
        for column in [column for column in ends if not others and column.phrase.unknown and len(column.header) < 4]:
            claims.move(column, "?")
    if lower and not upper and ages:
        if lower[0].phrase.says("lower"):
            claims.move(ages[-1], "upper")
        else:
            claims.rename("lower", "entry")
    if not (claims.of["lower"] and claims.of["upper"]):
        claims.of["age"] += [
            c
            for c in claims.of["lower"] + claims.of["upper"]
            if c.kind != "empty" and (c.phrase.says("time", "age", "unit") or not ages)
        ]
        claims.of["lower"], claims.of["upper"] = [], []
    elif not claims.has("failed") and (role := _meaning_of_start(claims)) != "lower":
        claims.rename("lower", role)
        claims.of["age"] = claims.of.pop("upper")


def _meaning_of_start(claims: Claims) -> str:
    """Beside a status, a start and a stop may be the span for which a unit was watched, as in R."""
    start, stop = claims.of["lower"][0], claims.of["upper"][0]
    if not claims.has("status") or start.phrase.says("lower"):
        return "lower"
    has_bounds = {"left-censored", "interval-censored"}.intersection(map(word_meaning, claims.of["status"][0].values))
    if has_bounds or not np.mean((values_of(start) < values_of(stop)) & np.isfinite(values_of(stop))) > 0.9:
        return "lower"
    options = [
        ("watch", "The ages at which watching began and ended", "entry"),
        ("difference", "Two readings of a meter or a clock: the age is the difference", "origin"),
        ("interval", "Two inspections, between which a unit failed", "lower"),
    ]
    return claims.inquiry.choose("start-and-end", f"What are {quoted(start.name)} and {quoted(stop.name)}?", options)


def pick_origin(claims: Claims) -> None:
    """ "Hours at installation" may be the machine's, or those that a used unit had already run."""
    fitted = [column for column in claims.of["origin"] if column.phrase.says("installed")]
    if not claims.has("age") or claims.has("failed"):
        claims.drop("origin")
    elif fitted:
        options = [
            (
                "difference",
                f"A meter's reading when the unit was new: take it off {claims.of['age'][0].name}",
                "origin",
            ),
            ("entry", "The age that the unit already had when watching began", "entry"),
            ("nothing", "Nothing needed here", ""),
        ]
        claims.rename("origin", claims.inquiry.choose("origin", f"What is {quoted(fitted[0].name)}?", options))


def pick_clock(claims: Claims) -> None:
    has_dates = claims.has("start-date") and claims.has("failure-date", "end-date", "removal-date", "cut-off-date")
    if claims.has("lower"):
        claims.drop("age", *DATES)
        return
    ages = sorted(
        claims.of["age"],
        key=lambda c: (is_flag(c), not c.phrase.says("failed"), not c.phrase.says("time"), len(c.phrase.unknown)),
    )
    ages = [column for column in ages if not is_flag(column)] or ages
    named = bool(ages)
    if not ages and not has_dates:
        ages = _possible_clocks(claims)
    if len(ages) == 1 and fold(ages[0].header) in _OFTEN_NO_CLOCK:
        ages += [c for c in claims.unclaimed("number") if c.variety > 12 and c.filled_share > 0.9 and c is not ages[0]]
    if _fills_gaps(ages):
        claims.of["age-if-failed"], ages = ages[:1], ages[1:]
    clocks: list[Column | None] = [*ages[:MOST_CHOICES]]
    if has_dates and not (len(ages) == 1 and _agrees_with_dates(ages[0], claims)):
        clocks.insert(sum(len(column.sample) >= len(claims.of["start-date"][0].sample) for column in ages), None)
    options = [(c.name, c.name, c) if c else ("dates", "The time between the dates", None) for c in clocks]
    text = "Which clock measures a unit's life?" if named else "Which column holds the ages?"
    clock = clocks[0] if len(clocks) == 1 else claims.inquiry.choose("clock", text, options)
    claims.drop("age")
    if clock is None:
        claims.drop("entry", "right-truncation", "age-if-failed")
    else:
        claims.move(clock, "age")
        claims.drop(*(role for role in DATES if role != "failure-date" or claims.has("status")))


def _fills_gaps(ages: Sequence[Column]) -> bool:
    """Whether the first is an age at failure, left empty for the units whose age is in the second."""
    if len(ages) != 2 or not ages[0].phrase.says("failed") or len({column.phrase.unit for column in ages} - {""}) > 1:
        return False
    gaps = np.isnan(values_of(ages[0]))
    return bool(gaps.any() and np.isfinite(values_of(ages[1])[gaps]).mean() > 0.8)


def _possible_clocks(claims: Claims) -> list[Column]:
    numeric = [
        column for column in claims.table.columns.values() if column.kind == "number" and not holds_dates(column)
    ]
    unnamed = [column for column in claims.unclaimed("number") if not is_flag(column)]
    if unnamed:
        return sorted(unnamed, key=lambda column: -column.variety)
    if claims.has("inspected") and claims.of["inspected"][0].phrase.says("shipped"):
        raise DataError(
            "This table has shipments and returns, but not the age of what came back. Split each shipment's returns "
            "by period, as in a Nevada chart."
        )
    if not numeric:
        raise DataError(
            "No column holds ages, and there is no pair of dates to work them out from. Give each unit's age as a "
            "number, under a header such as “Hours”, or its dates under “In service” and “Failed”."
        )
    if len(numeric) == 1 and numeric[0].header and not numeric[0].phrase.says("count", "number"):
        text = f"No header names an age. Does {quoted(numeric[0].name)} hold the ages?"
        claims.inquiry.ask("clock", text, {slug(numeric[0].name): f"Yes: {numeric[0].name}"})
    return sorted(numeric, key=lambda column: (column.is_row_number, -column.variety))


def _agrees_with_dates(age: Column, claims: Claims) -> bool:
    """Whether this column is just the time between the dates, and has it for every unit."""
    ends = claims.of["failure-date"] + claims.of["end-date"]
    if not ends or len(age.sample) < len(claims.of["start-date"][0].sample):
        return False
    for order, mark in (("day-first", "."), ("month-first", "."), ("day-first", ",")):
        days = parse_dates(ends[0].cells, order)[0] - parse_dates(claims.of["start-date"][0].cells, order)[0]
        gaps = np.abs(days / DAYS.get(age.phrase.unit, 1) - age.numbers(mark).value)
        if np.isfinite(gaps).any() and np.nanmax(gaps) <= 1:
            return True
    return False
