"""A table's columns in the engineer's words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from survcore.basics.wording import number, percent
from survcore.charts.axes import age_title
from survcore.sections.section import Format, Table


@dataclass(frozen=True)
class Column:
    """The column `name` times `factor`, followed by its standard error and its bounds if it has them.

    `short` names it in their headings. With `bare` they are left out.
    """

    name: str
    heading: str
    text: Format = number
    factor: float = 1
    short: str = ""
    bare: bool = False

    def family(self, level: float) -> Iterator[tuple[str, str]]:
        yield self.name, self.heading
        if not self.bare:
            short = self.short or self.heading
            yield f"{self.name}_lower", f"{short}, lower {percent(level, 4)}"
            yield f"{self.name}_upper", f"{short}, upper {percent(level, 4)}"
            yield f"se_{self.name}", f"{short}, standard error"


def chance(fraction: float) -> str:
    return percent(fraction, 4)


def interval_columns(unit: str) -> list[Column]:
    return [
        Column("start", age_title(unit, "From"), lambda age: number(age, 6)),
        Column("end", age_title(unit, "To"), lambda age: number(age, 6, missing="and over")),
    ]


def group_tables(
    title: str, frames: Mapping[str, pd.DataFrame], columns: Sequence[Column], level: float, caption: str = ""
) -> list[Table]:
    """One table a group. Of more than two, only the first is open."""
    named = len(frames) > 1
    return [
        worded_table(
            f"{name}: {title.lower()}" if named else title,
            frame,
            columns,
            level,
            caption,
            place > 0 and len(frames) > 2,
        )
        for place, (name, frame) in enumerate(frames.items())
    ]


def worded_table(
    title: str, frame: pd.DataFrame, columns: Sequence[Column], level: float, caption: str = "", folded: bool = False
) -> Table:
    cells, formats = {}, {}
    for column in columns:
        for name, heading in column.family(level):
            if name in frame:
                values = frame[name].to_numpy()
                cells[heading], formats[heading] = values if column.factor == 1 else values * column.factor, column.text
    return Table(title, pd.DataFrame(cells), formats, caption, folded=folded)
