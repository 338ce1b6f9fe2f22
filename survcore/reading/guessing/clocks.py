"""Which columns measure a unit's life: one age, two readings, or a pair of dates."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from survcore.errors import DataError
from survcore.reading.cells.dates import parse_dates
from survcore.reading.cells.numbers import DAYS
from survcore.reading.guessing.claims import DATES, MAX_CHOICES, Claims, values_of
from survcore.reading.guessing.headings import holds_dates
from survcore.reading.questions import quoted, slug
from survcore.reading.roles.status_words import is_flag
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import fold, tokens

_OFTEN_NO_CLOCK = ("age", "day", "week", "month", "year")


def pair_dates(claims: Claims) -> None:
    """Dates with no telling header start and end a life in their order; a date in service beats one of sale."""
    if in_service := [column for column in claims.of["start-date"] if not column.phrase.says("shipped")]:
        claims.of["start-date"] = in_service
    if not claims.has("start-date") and claims.has("entry-date"):
        claims.rename("entry-date", "start-date")
    if claims.has("failure-date"):
        claims.rename("end-date", "removal-date")
    if claims.has("start-date") and not claims.has("failure-date", "end-date"):
        for column in [c for c in claims.of[""] if holds_dates(c) and set(tokens(c.header)) == {"repair", "date"}]:
            claims.move(column, "end-date")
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


def pair_periods(claims: Claims) -> None:
    """Beside "Month sold", "Month returned" may count from the same month 0, and be no age."""
    ends = claims.of["age"] + claims.of["returns"]
    if len(ends) != 1 or claims.has("origin") or not ends[0].phrase.says("period", "unit"):
        return
    end = ends[0]
    for start in claims.of["shipment"] if end.phrase.says("returned", "failed") else ():
        is_alike = start.phrase.says("period", "unit") and start.phrase.unit == end.phrase.unit
        if is_alike and not np.any(values_of(start) > values_of(end)):
            claims.move(start, "origin")
            claims.move(end, "age")
            return


def pick_origin(claims: Claims) -> None:
    """ "Hours at installation" may be the machine's, or those that a used unit had already run."""
    fitted = [column for column in claims.of["origin"] if column.phrase.says("installed", "shipped")]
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
        claims.rename("origin", claims.session.choose("origin", f"What is {quoted(fitted[0].name)}?", options))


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
        ages += [
            c for c in claims.unclaimed("number") if c.n_distinct > 12 and c.filled_share > 0.9 and c is not ages[0]
        ]
    if _fills_gaps(ages):
        claims.of["age-if-failed"], ages = ages[:1], ages[1:]
    clocks: list[Column | None] = [*ages[:MAX_CHOICES]]
    if has_dates and not (len(ages) == 1 and _agrees_with_dates(ages[0], claims)):
        clocks.insert(sum(len(column.sample) >= len(claims.of["start-date"][0].sample) for column in ages), None)
    options = [(c.name, c.name, c) if c else ("dates", "The time between the dates", None) for c in clocks]
    text = "Which clock measures a unit's life?" if named else "Which column holds the ages?"
    clock = clocks[0] if len(clocks) == 1 else claims.session.choose("clock", text, options)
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
    # In fatigue, N is the number of cycles.
    cycles = [c for c in claims.of["count"] if c.header == "N" and c.sampled_numbers.min(initial=np.inf) >= 1000]
    cycles = [] if claims.has("failed") else cycles
    if unnamed or cycles:
        return cycles + sorted(unnamed, key=lambda column: -column.n_distinct)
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
        claims.session.ask("clock", text, {slug(numeric[0].name): f"Yes: {numeric[0].name}"})
    return sorted(numeric, key=lambda c: (c.is_row_number, c in claims.of["count"], -c.n_distinct))


def _agrees_with_dates(age: Column, claims: Claims) -> bool:
    """Whether this column is just the time between the dates, and has it for every unit."""
    ends = claims.of["failure-date"] + claims.of["end-date"]
    if not ends or len(age.sample) < len(claims.of["start-date"][0].sample):
        return False
    for order, mark in product(("day-first", "month-first"), age.marks):
        days = parse_dates(ends[0].cells, order)[0] - parse_dates(claims.of["start-date"][0].cells, order)[0]
        gaps = np.abs(days / DAYS.get(age.phrase.unit, 1) - age.numbers(mark).value)
        if np.isfinite(gaps).any() and np.nanmax(gaps) <= 1:
            return True
    return False
