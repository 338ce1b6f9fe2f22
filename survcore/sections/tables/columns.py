"""A table's columns in the engineer's words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter

import pandas as pd

from survcore.basics.wording import number, percent
from survcore.charts.axes import age_title
from survcore.sections.section import Format, Table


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

    def family(self) -> Iterator[tuple[bool, str, str]]:
        """Whether each column comes after the estimates, its name and its heading."""
        yield False, self.name, self.heading
        if self.short:
            yield not self.beside, f"{self.name}_lower", f"{self.short} lower"
            yield not self.beside, f"{self.name}_upper", f"{self.short} upper"
            yield True, f"se_{self.name}", f"{self.short} standard error"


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
    members = sorted(((*member, column) for column in columns for member in column.family()), key=itemgetter(0))
    caption = f"{caption} Lower and upper are two-sided {percent(level, 4)} bounds.".strip()
    tables = []
    for place, (group, frame) in enumerate(frames.items()):
        shown = {heading: (frame[name].to_numpy(), column) for _, name, heading, column in members if name in frame}
        cells = {heading: values if of.factor == 1 else values * of.factor for heading, (values, of) in shown.items()}
        formats = {heading: column.text for heading, (_, column) in shown.items()}
        named = f"{title}: {group}" if len(frames) > 1 else title
        more = [heading for is_later, _, heading, column in members if heading in shown and (is_later or column.minor)]
        tables.append(
            Table(named, pd.DataFrame(cells), formats, caption, folded=place > 0 and len(frames) > 2, more=more)
        )
    return tables
