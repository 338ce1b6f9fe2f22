"""One answer, ready to show. All text here is plain text: whoever draws it escapes it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.settings.report import ReportSettings
from survcore.basics.cache import get_or_compute
from survcore.basics.wording import MISSING, number
from survcore.charts.plot import relabelled
from survcore.errors import DataError, NotEstimable
from survcore.sections.phrases import group_words

Format = Callable[[Any], str]


@dataclass(frozen=True)
class Figure:
    """A key figure: "B10", "13,600 km", "90% bounds 10,103 to 16,709"."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True, eq=False)
class Chart:
    """`spec` comes from `survcore.charts`. Small charts that follow one another are set side by side.

    `private` marks a chart that shows source rows, which a report holds only if its author includes the data.
    """

    title: str
    spec: dict[str, Any]
    caption: str = ""
    small: bool = False
    private: bool = False


@dataclass(frozen=True, eq=False)
class LazyRows:
    """The rows of a long table, worked out only as they are looked at."""

    length: int
    build: Callable[[slice], pd.DataFrame]

    def __len__(self) -> int:
        return self.length


@dataclass(frozen=True, eq=False)
class Table:
    """Real numbers, and how each column reads: `percent`, say. Downloads keep the numbers.

    `private` marks a table of source rows, which a report holds only if its author includes the data.
    A `folded` table is shown on a page only when opened.
    """

    title: str
    rows: pd.DataFrame | LazyRows
    formats: Mapping[str, Format] = field(default_factory=dict)
    caption: str = ""
    private: bool = False
    folded: bool = False

    def __len__(self) -> int:
        return len(self.rows)

    def frame(self, start: int = 0, stop: int | None = None) -> pd.DataFrame:
        part = slice(*slice(start, stop).indices(len(self))[:2])
        return self.rows.build(part) if isinstance(self.rows, LazyRows) else self.rows.iloc[part]

    def caption_for(self, rows: int) -> str:
        """The caption, where there is room for only so many rows."""
        cut = f"The first {rows:,} of {len(self):,} rows; the workbook has them all. " if len(self) > rows else ""
        return f"{cut}{self.caption}".strip()

    def worded(self, start: int = 0, stop: int | None = None) -> WordedTable:
        frame = self.frame(start, stop)
        columns = [[self.formats.get(name, _plain)(cell) for cell in cells.tolist()] for name, cells in frame.items()]
        return WordedTable(
            headers=[str(name) for name in frame.columns],
            numeric=[pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes],
            rows=[list(row) for row in zip(*columns, strict=True)],
        )


@dataclass(frozen=True)
class WordedTable:
    headers: list[str]
    numeric: list[bool]
    rows: list[list[str]]


def _plain(cell: Any) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, int | float):
        return number(cell)
    return MISSING if pd.isna(cell) else str(cell)


@dataclass(frozen=True, eq=False)
class Section:
    """`tone` colours the sentence: a verdict is "good", "bad" or "open", and "refused" gives a reason instead."""

    title: str
    sentence: str
    figures: Sequence[Figure] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    cautions: Sequence[str] = ()
    method: str = ""
    tone: Literal["plain", "good", "bad", "open", "refused"] = "plain"


@dataclass(frozen=True)
class Part:
    """A way to make a section, remembered for as long as the data are. It gives None where it does not apply.

    `name` is saved with a report's settings. A report holds the `usual` parts unless told otherwise.
    """

    name: str
    title: str
    build: Callable[[Analysis], Section | None]
    usual: bool = False

    def __call__(self, analysis: Analysis) -> Section | None:
        settings = replace(analysis.settings, report=ReportSettings())
        return get_or_compute(analysis.source, self.name, settings, lambda: self._answer(analysis))

    def _answer(self, analysis: Analysis) -> Section | None:
        try:
            section = self.build(analysis)
        except (NotEstimable, DataError) as refusal:
            return Section(self.title, str(refusal), tone="refused")
        return _with_worded_legends(section, analysis) if section and section.charts else section


def _with_worded_legends(section: Section, analysis: Analysis) -> Section:
    labels = {name: words for name in analysis.groups if (words := group_words(analysis, name)) != name}
    charts = [replace(chart, spec=relabelled(chart.spec, labels)) for chart in section.charts]
    return replace(section, charts=charts) if labels else section


def part(name: str, title: str, *, usual: bool = False) -> Callable[[Callable[[Analysis], Section | None]], Part]:
    """Make a function from Analysis to Section a Part."""
    return lambda build: Part(name, title, build, usual)
