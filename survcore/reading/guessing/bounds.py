"""Which two columns are the ends of an interval, or of the span for which a unit was watched."""

import numpy as np

from survcore.reading.guessing.claims import Claims, values_of
from survcore.reading.questions import quoted
from survcore.reading.roles.status_words import tells_bounds
from survcore.reading.vocabulary.phrases import fold

_NUMBERED_ENDS = (("time", "time2"), ("time1", "time2"), ("time0", "time1"))


def pair_bounds(claims: Claims) -> None:
    """One end alone is an age, or the entry age beside one. "Last inspected" pairs with an age, as in Weibull++."""
    if claims.has("entry") and claims.has("right-truncation") and not claims.has("age", "lower"):
        claims.rename("entry", "lower")
        claims.rename("right-truncation", "upper")
    _find_unnamed_bounds(claims)
    lower, upper, ages = claims.of["lower"], claims.of["upper"], claims.of["age"]
    for ends, others in ((lower, upper), (upper, lower)):
        for column in [column for column in ends if not others and column.phrase.unknown and len(column.header) < 4]:
            claims.move(column, "?")
    if upper and not lower and claims.has("entry"):
        watched = values_of(upper[0]) - values_of(claims.of["entry"][0])
        ages[:] = [age for age in ages if not np.mean(np.abs(values_of(age) - watched) <= 1) > 0.9]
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


def _find_unnamed_bounds(claims: Claims) -> None:
    """R's "time" and "time2"; or, where nothing is an age, the bounds of a strength or a load."""
    ends = claims.of["age"]
    if not ends and not claims.has("lower", "upper", "start-date"):
        spare = [column for column in claims.of[""] + claims.of["?"] if column.kind == "number"]
        ends = [c for end in ("lower", "upper") for c in spare if c.phrase.says(end) and not c.phrase.says("other")]
        if len(ends) != 2 or not (ends[0].phrase.says("lower") and ends[1].phrase.says("upper")):
            return
    elif tuple(fold(column.header) for column in ends) not in _NUMBERED_ENDS or not claims.has("status"):
        return
    start, stop = ends
    if not np.any(values_of(start) > values_of(stop)):
        claims.move(start, "lower")
        claims.move(stop, "upper")


def _meaning_of_start(claims: Claims) -> str:
    """Beside a status, a start and a stop may be the span for which a unit was watched, as in R."""
    start, stop = claims.of["lower"][0], claims.of["upper"][0]
    if not claims.has("status") or start.phrase.says("lower"):
        return "lower"
    has_bounds = tells_bounds(claims.of["status"][0])
    if has_bounds or not np.mean((values_of(start) < values_of(stop)) & np.isfinite(values_of(stop))) > 0.9:
        return "lower"
    options = [
        ("watch", "The ages at which watching began and ended", "entry"),
        ("difference", "Two readings of a meter or a clock: the age is the difference", "origin"),
        ("interval", "Two inspections, between which a unit failed", "lower"),
    ]
    return claims.session.choose("start-and-end", f"What are {quoted(start.name)} and {quoted(stop.name)}?", options)
