"""The conditions under which the units ran: which columns are stresses, and which name the groups."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from survcore.basics.arrays import Floats
from survcore.basics.cache import cached_on_owner
from survcore.reading import limits
from survcore.reading.roles.spellings import merged
from survcore.reading.roles.status_words import worded_share
from survcore.reading.roles.traits import kind_of_values, names_stress, numbers_rows, rank_correlation
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.phrases import fold, stress_unit
from survcore.reading.vocabulary.words import STRESS_UNITS

CROSSED = " × "
"""What joins the names of several columns in the mapping's `group`."""

_WITH_UNIT = re.compile(r"\s*([-+−]?\d+(?:[.,]\d+)?)\s*([^\d\s][^\d]{0,7})?")
_MAX_CONDITIONS = 60
_MAX_MEASURED_LEVELS = 12


def guess_stresses(table: Table, roles: dict[str, str]) -> list[str]:
    """Find the stresses that vary, and beside them the factors, such as a supplier. Each has a value in every row."""
    free = [column for column in table.columns.values() if column.name not in roles]
    stresses = [column for column in free if is_stress(column)]
    if "replicate-ages" in roles.values() and not stresses:
        stresses = [c for c in free if kind_of_values(c) == "number" and not c.phrase.ideas and not numbers_rows(c)]
    stresses = [column for column in stresses if column.n_distinct > 1 and is_complete(column)]
    if _are_field_readings(stresses, [table.columns[name] for name, role in roles.items() if role == "age"]):
        return []
    factors = [c for c in free if c.kind == "text" and c.phrase.says("group") and c.repeats and 1 < c.n_distinct <= 12]
    return [column.name for column in dict.fromkeys(stresses + factors)] if stresses else []


def _are_field_readings(stresses: list[Column], ages: list[Column]) -> bool:
    """Test for many units with readings of their own that life does not follow. No test was planned so."""
    if not ages or len(ages[0].sample) < 100 or any(column.repeats or column.kind != "number" for column in stresses):
        return False
    return all(abs(rank_correlation(ages[0].row_values, column.row_values)) < 0.15 for column in stresses)


@cached_on_owner
def is_stress(column: Column) -> bool:
    """Test whether its header names a stress, or its cells are all like "85 °C"."""
    if kind_of_values(column) not in ("number", "text"):
        return False
    if names_stress(column):
        is_severity = column.kind == "text" and "level" in fold(column.header) and bool(column.phrase.unknown)
        return not is_severity and (column.kind == "number" or column.n_distinct <= 12 or bool(written_unit(column)))
    if column.kind == "number" and column.phrase.says_only("failed", "stress") and column.phrase.says("stress"):
        return column.repeats  # "Failure stress" is a setting if it repeats, and otherwise a strength
    unit = fold(written_unit(column)) if column.kind == "text" or column.sample[0].endswith("C") else ""  # "85C"
    return unit in STRESS_UNITS and unit not in ("a", "k") and column.repeats


def written_unit(column: Column) -> str:
    """Give the one unit that follows the number in the cells, as in "200 V"; or ""."""
    matches = [_WITH_UNIT.fullmatch(text) for text in set(column.sample[:50])]
    units = {(match[2] or "").strip() for match in matches if match} - {""}
    return units.pop() if all(matches) and len({fold(unit) for unit in units}) == 1 else ""


def is_complete(column: Column) -> bool:
    """Test whether a stress has a value in every row."""
    if column.filled_share < 1:
        return False
    values = stress_values(column, column.marks[0])
    return isinstance(values, pd.Categorical) or bool(np.isfinite(values).all())


@cached_on_owner
def stress_values(column: Column, decimal: str) -> Floats | pd.Categorical:
    """Give a stress as numbers, with NaN where a cell has none; or else as the levels of a factor."""
    if not written_unit(column):
        own_mark = decimal if decimal in column.marks else column.marks[0]
        return column.numbers(own_mark).value if column.kind == "number" else column.labels
    codes, texts = column.cells.distinct
    matches = map(_WITH_UNIT.fullmatch, texts)
    numbers = [float(match[1].replace(",", ".").replace("−", "-")) if match else np.nan for match in matches]
    return np.array(numbers)[codes]


@cached_on_owner
def levels(column: Column, decimal: str) -> pd.Categorical:
    """Name each row's level of a stress. Measured values that cluster round a setting share their median's name."""
    values = stress_values(column, decimal)
    if isinstance(values, pd.Categorical) or not np.isfinite(values).all():
        return column.labels
    cuts = _cluster_cuts(np.unique(values))
    if not cuts.size:
        return column.labels
    codes = np.searchsorted(cuts, values)
    names = [_setting(values[codes == code]) for code in range(cuts.size + 1)]
    return pd.Categorical.from_codes(codes, pd.Index(names, object))


def _setting(measured: Floats) -> str:
    """Write the median with as few digits as keep it among the values."""
    roundings = (float(f"{np.median(measured):.{digits}e}") for digits in range(1, 17))
    return f"{next(value for value in roundings if measured.min() <= value <= measured.max()):.15g}"


def _cluster_cuts(distinct: Floats) -> Floats:
    """Find where sorted values fall into narrow clusters that lie far apart. Empty if they do not."""
    gaps = np.diff(distinct)
    if distinct.size < 5 or np.all(distinct % 5 == 0):
        return np.empty(0)
    widest_first = np.argsort(-gaps)
    for size in range(min(_MAX_MEASURED_LEVELS, int(distinct.size / 2.5)), 1, -1):
        places = np.sort(widest_first[: size - 1])
        widths = distinct[np.append(places, -1)] - distinct[np.append(0, places + 1)]
        is_clear = gaps[places].min() >= 3 * gaps[widest_first[size - 1]]
        if is_clear and widths.max() <= 0.7 * gaps[places].min():
            return distinct[places] + gaps[places] / 2
    return np.empty(0)


def guess_group(table: Table, roles: dict[str, str], stresses: Sequence[str] = (), decimal: str = ".") -> str:
    """Name the crossed test conditions; or else the column likeliest to name groups that are to be compared; or ""."""
    has_readouts = "readout-counts" in roles.values()
    if crossed := _test_conditions(table, stresses, decimal, has_readouts or "replicate-ages" in roles.values()):
        return crossed
    free = [c for c in table.columns.values() if c.name not in roles and c.kind in ("text", "number")]
    free = [column for column in free if column.kind == "text" or column.phrase.says("group", "kind", "stress")]
    free = [c for c in free if c.n_distinct > 1 and not c.phrase.says("mode", "truncation", "censored", "status")]
    free = [column for column in free if is_stress(column) or not column.phrase.says("other")]
    plain = [column for column in free if column.kind == "text" and not column.phrase.says("identifier", "remark")]
    candidates = [
        *(column for column in free if column.phrase.says("group") and (column.repeats or len(table) < 12)),
        *(column for column in free if column.phrase.says("kind") and column.repeats and column.n_distinct <= 12),
        *(column for column in free if column.phrase.says("stress") and column.repeats and column.n_distinct <= 8),
        *(c for c in plain if len(plain) == 1 and c.repeats and c.n_distinct <= 8 and not worded_share(c)),
        *(column for column in plain if has_readouts and column.n_distinct <= _MAX_CONDITIONS),
    ]
    return candidates[0].name if candidates else ""


def _test_conditions(table: Table, stresses: Sequence[str], decimal: str, is_a_row_each: bool) -> str:
    """Cross the stresses that are set at a few levels. "" if there are none, or the conditions are too many."""
    if not stresses:
        return ""
    sampled = [table.column(name).some_rows for name in stresses]
    most = min(_MAX_CONDITIONS, len(sampled[0].cells) * (1 if is_a_row_each else 0.67))
    codes = {column.name: levels(column, decimal).codes for column in sampled}
    codes = {name: own for name, own in codes.items() if np.unique(own).size <= most}
    if not any(is_stress(table.column(name)) or is_a_row_each for name in codes):
        return ""
    conditions = np.unique(np.column_stack(list(codes.values())), axis=0)
    return CROSSED.join(codes) if len(conditions) <= most else ""


def group_columns(table: Table, group: str) -> list[Column]:
    """Find the column that the mapping's `group` names, or the several that it crosses."""
    if not group:
        return []
    parts, names = group.split(CROSSED), []
    while parts:  # a header may itself hold the sign
        size = next((size for size in range(len(parts), 0, -1) if CROSSED.join(parts[:size]) in table.columns), 1)
        names.append(CROSSED.join(parts[:size]))
        del parts[:size]
    return [table.column(name) for name in names]


def group_labels(
    columns: Sequence[Column], stresses: Collection[str], decimal: str, merged_names: dict[str, str]
) -> pd.Categorical:
    """Name each row's group. A crossed condition reads like "170 °C, 200 V"."""
    for column in columns:
        if column.name not in stresses:
            limits.GROUPS.check(len(column.cells.distinct[1]))
    each = [levels(column, decimal) if column.name in stresses else column.labels for column in columns]
    each = [merged(labels, merged_names) for labels in each]
    if len(columns) == 1:
        limits.GROUPS.check(len(each[0].categories))
        return each[0]
    codes = np.zeros(len(each[0]), np.int64)
    for labels in each:
        codes, distinct = pd.factorize(codes * len(labels.categories) + labels.codes)
        limits.GROUPS.check(distinct.size)
    firsts = np.unique(codes, return_index=True)[1]
    units = [stress_unit(column.header) for column in columns]
    units = [unit if units.count(unit) == 1 else "" for unit in units]
    names = [
        ", ".join(
            _level_name(column, labels[row], unit) for column, labels, unit in zip(columns, each, units, strict=True)
        )
        for row in firsts
    ]
    places, distinct_names = pd.factorize(np.array(names, object))
    return pd.Categorical.from_codes(places[codes], pd.Index(distinct_names, object))


def _level_name(column: Column, label: str, unit: str) -> str:
    if label and (column.kind == "text" or written_unit(column)):
        return label
    return f"{label} {unit}" if label and unit else f"{column.name} {label or 'not given'}"
