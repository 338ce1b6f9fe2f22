"""A table's columns in the engineer's words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from survcore.basics.wording import number, percent
from survcore.charts.axes import age_title
from survcore.sections.phrases import bounds
from survcore.sections.section import Format, Table
from survcore.sections.table import exact_age


@dataclass(frozen=True)
class Column:
    """The column `name` times `factor`. Given a `short` name, its bounds and its standard error are shown too.

    They come after all the estimates, except for bounds that stand `beside` theirs. Those after the estimates, and a
    `minor` column, are a click away.
    """

    name: str
    heading: str
    text: Format = number
    factor: float = 1
    short: str = ""
    beside: bool = False
    minor: bool = False

    def headings(self) -> dict[str, str]:
        """By their names in the frame: the estimate, and any bounds that stand beside it."""
        return {self.name: self.heading} | (self._bounds() if self.beside else {})

    def later_headings(self) -> dict[str, str]:
        """By their names in the frame: any other bounds, and the standard error."""
        if not self.short:
            return {}
        return ({} if self.beside else self._bounds()) | {f"se_{self.name}": f"{self.short} standard error"}

    def _bounds(self) -> dict[str, str]:
        return {f"{self.name}_{end}": f"{self.short} {end}" for end in ("lower", "upper")}


def row_bounds(row: pd.Series, name: str, level: float, text: Format = percent) -> str:
    """As in "90% bounds 55% to 84%", for the column of this name."""
    return bounds(level, row[f"{name}_lower"], row[f"{name}_upper"], text)


def interval_columns(unit: str) -> list[Column]:
    return [
        Column("start", age_title(unit, "From"), exact_age),
        Column("end", age_title(unit, "To"), partial(exact_age, missing="and over")),
    ]


def group_tables(
    title: str, frames: Mapping[str, pd.DataFrame], columns: Sequence[Column], level: float, caption: str = ""
) -> list[Table]:
    """One table a group. Of more than two, only the first is open."""
    caption = f"{caption} Lower and upper are two-sided {percent(level, 4)} bounds.".strip()
    tables = []
    for place, (group, frame) in enumerate(frames.items()):
        table = _table(f"{title}: {group}" if len(frames) > 1 else title, frame, columns, caption)
        tables.append(replace(table, folded=place > 0 and len(frames) > 2))
    return tables


def _table(title: str, frame: pd.DataFrame, columns: Sequence[Column], caption: str) -> Table:
    """Those of the columns that the frame has, under their headings."""
    cells, formats, more = {}, {}, []
    for is_later in (False, True):
        for column in columns:
            headings = column.later_headings() if is_later else column.headings()
            for name, heading in headings.items():
                if name in frame:
                    values = frame[name].to_numpy()
                    cells[heading] = values if column.factor == 1 else values * column.factor
                    formats[heading] = column.text
                    if is_later or column.minor:
                        more.append(heading)
    return Table(title, pd.DataFrame(cells), formats, caption, more=more)
