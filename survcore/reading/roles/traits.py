"""Tests of what one column looks like, by its header and a sample of its values. Scores and layouts share them."""

import re

import numpy as np

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.reading.roles.status_words import is_flag, word_meaning, worded_share
from survcore.reading.table.columns import Column
from survcore.reading.vocabulary.phrases import fold, is_error, stress_unit, tokens, understand, unit_named
from survcore.reading.vocabulary.words import LIFE_HEADER, NUMBER_SIGNS, SIDE_WORDS, SMALL_END_WORDS, VAGUE_CLOCKS

CLOCK_IDEAS = ("time", "age", "unit")
STATUS_IDEAS = ("status", "censored", "failed", "event", "running", "suspended", "in-service")
COUNT_IDEAS = ("count", "number", "plural", "cumulative")
_MAX_UNIT_NAMES = 12


@cached_on_owner
def kind_of_values(column: Column) -> str:
    """Classify a column as its `kind` does, but count day numbers and years under a header for a date as dates."""
    return "date" if _holds_dates(column) else column.kind


def _holds_dates(column: Column) -> bool:
    """Test for dates, which under a header for a date may be day numbers, 20240131 or bare years."""
    phrase = column.phrase
    if column.kind == "empty":
        return phrase.says("date") or (phrase.says_only("failed", "removed") and not _has_errors(column))
    is_event = phrase.says("installed", "in-service", "shipped", "removed", "failed", "as-of", "start", "end")
    may_be_dates = (is_event or phrase.says("date")) and not phrase.says("count", "number", "plural")
    if column.kind != "number" or not may_be_dates or not column.sampled_numbers.size:
        return column.kind == "date"
    values = column.sampled_numbers
    are_recent_days = values.min() > 36_000 and np.ptp(values) < 12_000
    if phrase.says("date") or (is_event and not phrase.says(*CLOCK_IDEAS) and are_recent_days):
        is_day = ((values > 10_000) & (values < 73_000)) | ((values > 19_000_000) & (values < 21_000_000))
        return bool(np.mean(is_day | ((values > 1900) & (values < 2100))) > 0.8)
    return is_event and are_calendar_years(column)


def _has_errors(column: Column) -> bool:
    return any(map(is_error, column.some_rows.labels.categories))


def are_calendar_years(column: Column) -> bool:
    if column.phrase.unit != "years":
        return False
    values = column.sampled_numbers
    return bool(values.size and np.all((values > 1900) & (values < 2100)))


def is_time_of_day(column: Column) -> bool:
    """Test whether every cell is a time on the clock, such as "06:10"."""
    pattern = re.compile(r"(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d)?")
    return bool(column.sample) and all(map(pattern.fullmatch, column.sample))


def is_number_sign(column: Column) -> bool:
    return fold(column.header).rstrip(".") in NUMBER_SIGNS


def ends_in_number_sign(column: Column) -> bool:
    """Test whether the header is a noun and then "number", as "Disk No." is. Such numbers are names."""
    *noun, last = fold(column.header).replace("_", " ").split() or [""]
    return bool(noun) and last.rstrip(".") in NUMBER_SIGNS


@cached_on_owner
def numbers_rows(column: Column) -> bool:
    """Test whether it only numbers the rows. Under "No.", the numbers may be sorted by something else, or have gaps."""
    phrase, values = column.phrase, column.sampled_numbers
    if not (phrase.ideas <= {"number", "not", "thing", "system"} and fold(column.header) not in ("x", "t")):
        return False
    if is_number_sign(column) and column.is_whole and column.n_distinct == values.size > 3:
        return bool(np.ptp(values) < 1.5 * values.size or (values.size > 5 and np.all(np.diff(values) > 0)))
    is_shuffled = values.size > 5 and np.array_equal(np.sort(values), np.arange(1, values.size + 1))
    return is_shuffled or (column.is_row_number and (values[0] <= 1 or values.size > 5))


def numbers_failures(column: Column) -> bool:
    """Test whether it numbers the failures 1, 2, 3, as "Failure number" does.

    Under "Number failed", that may be chance.
    """
    values, phrase = column.sampled_numbers, column.phrase
    if not phrase.says("failed", "event", "returned") or phrase.says(*CLOCK_IDEAS, "cumulative", "count"):
        return False
    if (
        ends_in_number_sign(column)
        and values.size > 5
        and column.n_distinct == values.size
        and not phrase.says("plural")
    ):
        return True
    fewest = 3 if tokens(column.header)[:1] in (("failure",), ("event",)) else 8
    return values.size >= fewest and np.array_equal(values[:100], np.arange(1, values.size + 1)[:100])


def labels_or_measures(column: Column) -> bool:
    """Test whether the header says that its numbers name things or groups, or measure something."""
    says = column.phrase.says
    is_thing = says("thing") and column.is_whole and not says("count")
    if says("system") and not (column.repeats or column.is_row_number or ends_in_number_sign(column)):
        is_thing = False  # "Pump" may head the pumps' lives
    return says("identifier", "group", "kind", "measurement", "work-order") or is_thing


def names_stress(column: Column) -> bool:
    """Test whether the header names a condition of a test, in words or by a unit in brackets such as "(mA)"."""
    phrase = column.phrase
    if phrase.says("time", "failed", "status", "identifier", "remark") or phrase.unit:
        return False
    if phrase.says("other") and not phrase.says("dimension"):
        return False
    if phrase.says("stress"):
        return True
    is_current_or_frequency = phrase.says("as-of", "count")
    is_in_brackets = bool(re.search(r"[(\[°]", column.header))
    unit = stress_unit(column.header)
    return bool(unit) and is_in_brackets and (is_current_or_frequency or unit != "A") and not phrase.says("measurement")


def is_unlike_ages(column: Column) -> bool:
    """Test whether its values are flags, are all one, are often 0, or are a few settings that repeat."""
    values = column.sampled_numbers
    is_setting = bool(column.phrase.unknown) and values.size >= 20 and column.n_distinct <= values.size / 12
    return values.size > 3 and (is_flag(column) or column.n_distinct == 1 or np.mean(values == 0) > 0.4 or is_setting)


def names_life(column: Column) -> bool:
    """Test whether the header says that its ages end in failure, as "Life" and "Cycles to failure" do."""
    is_said = column.phrase.says("failed", "removed", "replaced", "returned") and len(column.header.encode()) > 2
    return is_said or bool(re.search(LIFE_HEADER, fold(column.header)))


def has_vague_clock_header(column: Column) -> bool:
    """Test whether the header may as well mean a person's age or a place in the calendar."""
    return fold(column.header) in VAGUE_CLOCKS or column.phrase.says_only("period")


def is_age_of_a_person(column: Column) -> bool:
    values = column.sampled_numbers
    return fold(column.header) == "age" and values.size >= 10 and values.min() >= 14 and values.max() <= 105


def small_end_word(column: Column) -> str:
    """Read a header such as "To (h)" or "Age to" as "lower" or "upper". After a word for time, "min" is minutes."""
    if column.header.casefold().partition(" (")[0] == "à":
        return "upper"
    words = tokens(re.sub(r"[(\[].*", "", column.header))
    is_about_age = column.phrase.ideas <= set(CLOCK_IDEAS) and 0 < len(words) <= 2
    if is_about_age and (len(words) == 1 or (words[1] in ("to", "ate") and understand(words[0]).ideas)):
        return SMALL_END_WORDS.get(words[-1], "")
    return ""


@cached_on_owner
def holds_status_words(column: Column) -> bool:
    """Test whether most cells say what became of a unit.

    Alone, "Left" and "Right" may be sides, and "C" or "S" types.
    """
    if worded_share(column) <= 0.5:
        return False
    if column.phrase.says(*STATUS_IDEAS):
        return True
    words = {fold(text) for text in set(column.sample) if word_meaning(text)}
    if column.n_distinct == 1 and len(column.sample) > 2 and words <= {"ok", "okay", "good", "active"}:
        return False  # a remark on the record, as often as on the unit
    has_plain_words = any(len(word) > 1 and word not in SIDE_WORDS for word in words)
    return has_plain_words or ("f" in words and column.n_distinct <= len(words))


def is_status_without_values(column: Column) -> bool:
    """Test whether it is headed as a status, and holds only stars or only formula errors."""
    if not column.phrase.says_only(*STATUS_IDEAS, "vague"):
        return False
    return set(column.labels.categories) == {"*", ""} or _has_errors(column)


@cached_on_owner
def names_units(column: Column) -> bool:
    """Test whether its cells name units of age. Under "Shift", "Day" is none; and "H" needs a header that says so."""
    if column.kind != "text" or column.n_distinct > _MAX_UNIT_NAMES:
        return False
    if column.phrase.says("group", "kind", "stress", "other", "mode"):
        return False
    values = set(column.sample)
    named = [value for value in values if unit_named(value)]
    has_words, has_no_others = any(len(value) > 1 for value in named), len(named) == len(values)
    if column.phrase.says("thing", "number", "measure"):
        return has_words or has_no_others
    return has_words and sum(bool(unit_named(text)) for text in column.sample) > 0.7 * len(column.sample)


def is_evenly_stepped(values: Floats) -> bool:
    """Test whether the values rise, nearly always by the same step."""
    steps = np.diff(values[np.isfinite(values)])
    if steps.size < 2 or np.any(steps <= 0):
        return False
    return bool(np.mean(np.isclose(steps, np.median(steps), rtol=0.04, atol=0)) >= 0.75)


def are_plotting_positions(column: Column) -> bool:
    """Test whether the sorted values are evenly stepped, as ranks are, but for a rounding to two decimals."""
    if column.kind != "number" or is_flag(column):
        return False
    values = np.sort(column.row_values[np.isfinite(column.row_values)])
    steps = np.diff(values)
    is_rounded = steps.size >= 2 and values[-1] < 1 and steps.min() > 0 and np.ptp(steps) < 0.0101 < steps.max()
    return bool(is_rounded and np.array_equal(values, values.round(2))) or is_evenly_stepped(values)


def rank_correlation(first: Floats, second: Floats) -> float:
    """Compute Spearman's correlation over the rows that have both values; 0 if there are under three."""
    both = np.isfinite(first) & np.isfinite(second)
    if both.sum() < 3 or not np.ptp(first[both]) or not np.ptp(second[both]):
        return 0.0
    ranks = [np.searchsorted(np.sort(values[both]), values[both]) for values in (first, second)]
    return float(np.corrcoef(np.array(ranks, float))[0, 1])
