"""Which column names the system that a row is about, and which rows belong together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survcore.basics.arrays import Flags, Floats, Ints
from survcore.basics.cache import cached_on_owner
from survcore.reading.roles.draft import Draft
from survcore.reading.roles.scores import OTHER, UNEXPLAINED
from survcore.reading.roles.status_words import is_flag, log_meaning
from survcore.reading.roles.traits import ends_in_number_sign, kind_of_values, names_units
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table

_MAX_ROWS = 2_000
_MAX_TRIED = 4


def system_score(column: Column) -> float:
    """Score a header as that of the systems' names: above 0 if it names things, and lowest if it names groups."""
    says = column.phrase.says
    if says("group", "kind"):
        return -5.0 if says("group") else -4.0
    if says("system"):
        return 1.7 if says("identifier", "number") else 1.5
    if says("thing") and not (column.phrase.unknown and "name" in column.header.lower()):
        return 1.0
    return 0.5 if says("identifier") or ends_in_number_sign(column) else -2.0


def possible_systems(draft: Draft) -> list[Column]:
    """Find the columns whose names repeat, the likeliest first."""
    columns = [column for column in draft.named(OTHER, UNEXPLAINED) if _may_name_systems(column)]
    return sorted(columns, key=lambda column: (-system_score(column), -column.n_distinct))[:_MAX_TRIED]


@cached_on_owner
def _may_name_systems(column: Column) -> bool:
    """Test whether a column holds short names or identifying numbers, some of which repeat."""
    says = column.phrase.says
    if says("other", "remark", "stress", "measurement", "work-order", "priority", "truncation"):
        return False
    if says("failed", "event", "status"):
        return False
    if kind_of_values(column) == "number":
        could_be_names = (
            (says("thing", "identifier") or ends_in_number_sign(column)) and not says("unit") and column.is_whole
        )
        could_be_names = could_be_names and bool(np.mean(column.sampled_numbers == 0) < 0.3)
    else:
        could_be_names = kind_of_values(column) == "text" and not names_units(column) and not is_flag(column)
    if not could_be_names or np.mean([len(text) for text in column.sample[:50]]) > 40:
        return False
    return len(column.some_rows.cells.text.unique()) < len(column.some_rows.cells)


@dataclass(frozen=True, eq=False)
class Systems:
    """The rows of some whole systems, by system and then in the file's order. `code` is each row's system."""

    table: Table
    order: Ints
    code: Ints

    def values(self, column: Column) -> Floats:
        values = self.table.columns[column.name].row_values[self.order]
        return np.where(np.isinf(values), np.nan, values)

    def days(self, column: Column) -> Floats:
        return self.table.columns[column.name].row_days[self.order]

    def labels(self, column: Column) -> np.ndarray:
        return np.asarray(self.table.columns[column.name].labels)[self.order]

    def meanings(self, column: Column) -> np.ndarray:
        """Give what each row is by its word under this column, as in a log of repairs."""
        labels = self.table.columns[column.name].labels
        return np.array([log_meaning(label) for label in labels.categories])[labels.codes[self.order]]

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.code)

    @cached_property
    def continues(self) -> Flags:
        """For each row but the first, whether it is of the same system as the row before."""
        return self.code[1:] == self.code[:-1]

    def steps(self, values: Floats) -> Floats:
        """Give the known changes in these values from each row to the next of the same system."""
        steps = np.diff(values)[self.continues]
        return steps[np.isfinite(steps)]

    def greatest(self, values: Floats) -> Floats:
        greatest = np.full(self.sizes.size, -np.inf)
        np.fmax.at(greatest, self.code, values)
        return greatest


@cached_on_owner
def systems_of(table: Table, name: str) -> Systems:
    """Gather the rows of each system, or of the first few in a long table. With no name, all rows are one system's."""
    if not name:
        rows = min(len(table), _MAX_ROWS)
        return Systems(table.take(np.arange(len(table)) < rows), np.arange(rows), np.zeros(rows, np.intp))
    codes = table.columns[name].cells.distinct[0].astype(np.intp)
    if table.columns[name].filled_share < 1:  # a name may be written only in its first row
        is_named = ~table.columns[name].cells.is_empty()
        codes = codes[np.maximum.accumulate(np.where(is_named, np.arange(len(table)), 0))]
    if len(table) > _MAX_ROWS:
        kept = codes <= max(np.searchsorted(np.cumsum(np.bincount(codes)), _MAX_ROWS) - 1, codes.min())
        kept[np.flatnonzero(kept)[_MAX_ROWS:]] = False
        table, codes = table.take(kept), codes[kept]
    order = np.argsort(codes, kind="stable")
    return Systems(table, order, np.unique(codes[order], return_inverse=True)[1])
