"""The role that a column claims, by its header and the look of its cells. The first rule that fits wins."""

import re
from collections.abc import Callable

import numpy as np

from survcore.basics.cache import cached_on_owner
from survcore.reading.guessing.units import names_units
from survcore.reading.roles.status_words import is_flag, word_meaning, worded_share
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import Phrase, fold, tokens, understand

CLOCK = ("time", "age", "unit")
_ENDS = ("lower", "upper", "start", "end")
_STATUS = ("status", "censored", "failed", "event", "running", "suspended", "in-service")
_TALLY = ("count", "number", "plural", "cumulative")
_LETTERS = {
    "x": "age",
    "t": "age",
    "c": "status",
    "e": "status",
    "n": "count",
    "l": "lower",
    "r": "upper",
    "u": "upper",
}
_SMALL_WORDS = {
    "to": "upper",
    "ate": "upper",
    "max": "upper",
    "de": "lower",
    "da": "lower",
    "dal": "lower",
    "min": "lower",
}
"""Too common to mean anything, except alone or after a word for age."""

Rule = tuple[str, Callable[[Phrase], bool]]


def _says(*ideas: str) -> Callable[[Phrase], bool]:
    return lambda phrase: phrase.says(*ideas)


def _counts(*ideas: str) -> Callable[[Phrase], bool]:
    """A number of units, though it may name a period, as in "Failures in year"."""
    return lambda phrase: (
        phrase.says(*ideas) and (not phrase.says(*CLOCK) or (phrase.says(*_TALLY) and not phrase.says("time", "age")))
    )


def _end(*ideas: str) -> Callable[[Phrase], bool]:
    return lambda phrase: (
        phrase.says(*ideas) and not phrase.says("stress") and (phrase.says(*CLOCK) or not phrase.unknown)
    )


_NUMBER_RULES: list[Rule] = [
    ("", _says("other", "remark")),
    ("right-truncation", lambda phrase: phrase.says("right-truncation") or {"truncation", "upper"} <= phrase.ideas),
    ("entry", lambda phrase: phrase.says("entry", "truncation") and not phrase.says("identifier", "count", "number")),
    ("lower", lambda phrase: _end("lower")(phrase) and not phrase.says(*_TALLY)),
    ("upper", lambda phrase: _end("upper")(phrase) and not phrase.says(*_TALLY)),
    ("at-risk", _says("at-risk")),
    ("inspected", lambda phrase: phrase.says("inspected") and not phrase.says(*CLOCK)),
    ("returns", _counts("returned")),
    ("shipment", lambda phrase: phrase.says("shipped") and phrase.says("period", "unit", "date", "identifier")),
    ("shipped", _counts("shipped")),
    ("surviving", lambda phrase: _counts("failed")(phrase) and phrase.says("not")),
    ("failed", lambda phrase: _counts("failed", "event")(phrase) and not phrase.says("mode", "identifier", "stress")),
    ("withdrawn", _counts("suspended", "censored", "removed")),
    ("at-risk", lambda phrase: phrase.says("running", "in-service", *_TALLY) and _counts("start")(phrase)),
    ("surviving", _counts("running")),
    ("at-risk", _counts("in-service")),
    ("origin", lambda phrase: phrase.says("installed") and phrase.says(*CLOCK) and not phrase.says("failed")),
    ("lower", _end("lower", "start")),
    ("upper", _end("upper", "end")),
    ("", lambda phrase: phrase.says("stress", "installed") and not phrase.says("time", "failed")),
    ("age", _says(*CLOCK)),
    ("", _says("identifier", "group", "kind")),
    ("mode", _says("mode")),
    ("status", _says("status")),
    ("count", lambda phrase: phrase.says("count") or phrase.says_only("number")),
    ("age", lambda phrase: phrase.says_only("period", "inspection")),
]

_DATE_RULES: list[Rule] = [
    ("entry-date", _says("entry", "truncation")),
    ("cut-off-date", lambda phrase: phrase.says("as-of") and not phrase.says("failed")),
    ("end-date", lambda phrase: phrase.says("failed") and phrase.says("removed", "censored", "suspended", "as-of")),
    ("failure-date", _says("failed", "returned")),
    ("", _says("other")),
    ("removal-date", _says("suspended", "censored")),
    ("end-date", _says("removed", "replaced", "end", "event", "status")),
    ("start-date", _says("installed", "in-service", "start", "running", "shipped")),
]


@cached_on_owner
def claim(column: Column) -> str:
    """A role, or "" for a column that is known to hold no life data, or "?" for one that gives no sign."""
    phrase = column.phrase
    if holds_dates(column):
        return _first(_DATE_RULES, phrase, "?")
    if column.kind == "text":
        return _text_claim(column)
    if column.kind == "empty" and phrase.says_only(*_STATUS) and set(column.labels.categories) == {"*", ""}:
        return "status"
    if column.kind == "empty":
        role = _first(_NUMBER_RULES, phrase, "")
        return _small_word(column) or (role if role in ("upper", "lower") else "")
    if is_flag(column) and phrase.says(*_STATUS) and not phrase.says(*_TALLY, "truncation", "other", "mode"):
        return "status"
    role = _LETTERS.get(fold(column.header)) or _small_word(column) or _first(_NUMBER_RULES, phrase, "?")
    if role == "status" and (column.n_distinct > 6 or (len(column.header) == 1 and np.any(column.sampled_numbers > 3))):
        role = "?"
    if role in ("?", "count") and _numbers_rows(column) and not phrase.says("count"):
        return ""
    if role == "failed" and _numbers_failures(column):
        return ""
    if role == "?" and phrase.says("thing", "stress") and (column.is_whole or phrase.says("stress")):
        return ""
    if role == "origin" and re.search(r"(?i)since|seit|depuis|desde", column.header):
        return "age"
    return "" if role == "age" and _are_calendar_years(column) else role


def _small_word(column: Column) -> str:
    """As in "To (h)" or "Age to". After a word for time, "min" is minutes."""
    if column.header.casefold().partition(" (")[0] == "à":
        return "upper"
    words = tokens(re.sub(r"[(\[].*", "", column.header))
    is_about_age = column.phrase.ideas <= set(CLOCK) and 0 < len(words) <= 2
    if is_about_age and (len(words) == 1 or (words[1] in ("to", "ate") and understand(words[0]).ideas)):
        return _SMALL_WORDS.get(words[-1], "")
    return ""


def _first(rules: list[Rule], phrase: Phrase, otherwise: str) -> str:
    return next((role for role, fits in rules if fits(phrase)), otherwise)


def _numbers_rows(column: Column) -> bool:
    """Under "No.", that includes numbers that are sorted by something else, or have a few gaps."""
    values = column.sampled_numbers
    if is_number_sign(column) and column.is_whole and column.n_distinct == values.size > 3:
        return bool(np.ptp(values) < 1.5 * values.size or (values.size > 5 and np.all(np.diff(values) > 0)))
    is_shuffled = values.size > 5 and np.array_equal(np.sort(values), np.arange(1, values.size + 1))
    return is_shuffled or (column.is_row_number and (values[0] <= 1 or values.size > 5))


def is_number_sign(column: Column) -> bool:
    return fold(column.header).rstrip(".") in ("no", "n°", "#", "num", "number", "numero")


def _numbers_failures(column: Column) -> bool:
    """As "Failure number" does, with 1, 2, 3. Under "Number failed", so short a run may be chance."""
    values, phrase = column.sampled_numbers, column.phrase
    fewest = 3 if tokens(column.header)[:1] == ("failure",) else 8
    is_run = values.size >= fewest and np.array_equal(values[:100], np.arange(1, values.size + 1)[:100])
    return is_run and not phrase.says("cumulative", "plural", "count")


def holds_dates(column: Column) -> bool:
    """Under a header for a date, that includes a spreadsheet's day numbers, 20240131, and bare years."""
    phrase, values = column.phrase, column.sampled_numbers if column.kind == "number" else np.empty(0)
    if column.kind == "empty":
        return phrase.says("date") or phrase.says_only("failed", "removed")
    if not values.size or phrase.says("count", "number", "plural"):
        return column.kind == "date"
    is_event = phrase.says("installed", "in-service", "shipped", "removed", "failed", "as-of", "start", "end")
    if phrase.says("date") or (
        is_event and not phrase.says(*CLOCK) and np.ptp(values) < 12_000 < values.min() - 24_000
    ):
        is_day = ((values > 10_000) & (values < 73_000)) | ((values > 19_000_000) & (values < 21_000_000))
        return bool(np.mean(is_day | ((values > 1900) & (values < 2100))) > 0.8)
    return is_event and _are_calendar_years(column)


def _are_calendar_years(column: Column) -> bool:
    values = column.sampled_numbers
    return column.phrase.unit == "years" and bool(values.size and np.all((values > 1900) & (values < 2100)))


def _text_claim(column: Column) -> str:
    phrase, share = column.phrase, worded_share(column)
    if phrase.says("truncation", "entry"):
        return "truncation-side" if phrase.says("truncation") and "right" in map(fold, column.values) else ""
    if phrase.says("mode"):
        return "mode"
    if names_units(column):
        return ""
    if share > 0.5 and _says_what_became(column):
        return "status"
    if phrase.says(*_STATUS) and not phrase.says("other", "date", "identifier") and column.n_distinct <= 30:
        return "status" if share or is_flag(column) or not phrase.unknown else "?"
    if fold(column.header) == "c" and share:
        return "status"
    return "" if phrase.says("identifier", "thing", "remark", "group", "kind", "stress", "other") else "?"


def _says_what_became(column: Column) -> bool:
    """ "Left" and "Right" alone may be sides, and "C" or "S" alone may be types."""
    words = {fold(text) for text in set(column.sample) if word_meaning(text)}
    plain = [
        word
        for word in words
        if len(word) > 1 and word not in ("left", "right", "low", "high", "lower", "upper", "none")
    ]
    return column.phrase.says(*_STATUS) or bool(plain) or ("f" in words and column.n_distinct <= len(words))
