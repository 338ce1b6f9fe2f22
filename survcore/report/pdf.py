"""The report as a PDF, typeset by Typst. All text goes in as JSON data, so none of it is ever read as markup."""

import json
from collections.abc import Iterator
from functools import cache
from typing import Any

import typst

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.basics.progress import with_progress
from survcore.home import ASSETS
from survcore.report import pictures
from survcore.report.contents import Report, report_of
from survcore.report.fonts import FAMILY, font_folders
from survcore.sections.section import Chart, Section, Table, WordedTable

_PAPERS = {"a4": "a4", "letter": "us-letter"}
_MAX_ROWS = 60
_LINE, _GUTTER, _WRAPPED = 130, 1.7, 30  # in small letters: a table's width, the gap between columns, the widest column
_SHORT_REMARKS = 700  # longer ones follow the summary, so that it keeps to its page


def pdf(analysis: Analysis) -> bytes:
    report = report_of(analysis)
    draw_pictures(report)
    document = {
        "paper": _PAPERS[analysis.settings.report.paper],
        "font": FAMILY,
        "title": report.title,
        "author": analysis.settings.report.author,
        "byline": report.byline,
        "subject": report.subject,
        "remarks": report.remarks,
        "short_remarks": len(report.remarks) + 80 * report.remarks.count("\n") <= _SHORT_REMARKS,
        "findings": [_answer(section) for section in report.findings],
        "lead": _chart(report.lead_chart) if report.lead_chart else None,
        "sections": [_section(section) for section in report.sections],
        "methods": report.methods,
        "cautions": report.cautions,
        "reading": _section(report.reading),
        "origin": list(report.origin.items()),
    }
    compiler = typst.Compiler(ASSETS / "templates" / "report.typ", font_paths=_fonts())
    written = compiler.compile(format="pdf", sys_inputs={"report": json.dumps(document)})
    assert isinstance(written, bytes)
    return written


def draw_pictures(report: Report) -> None:
    """The slow part of a PDF, which a page can do ahead."""
    for chart in with_progress(
        [chart for section in report.sections for chart in section.charts], "Drawing the charts"
    ):
        _chart(chart)


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(font_paths=font_folders())


def _answer(section: Section) -> dict[str, Any]:
    return {
        "title": section.title,
        "sentence": section.sentence,
        "tone": section.tone,
        "figures": [vars(figure) for figure in section.figures],
        "decisive": section.decisive_cautions,
        "compared": [vars(figure) for figure in section.compared],
        "cautions": section.other_cautions,
    }


def _section(section: Section) -> dict[str, Any]:
    return _answer(section) | {"charts": [*map(_chart, section.charts)], "tables": [*map(_table, section.tables)]}


@cached_on_owner
def _chart(chart: Chart) -> dict[str, Any]:
    return {"title": chart.title, "caption": chart.caption, "small": chart.small, "svg": pictures.svg(chart)}


def _table(table: Table) -> dict[str, Any]:
    worded = table.worded(0, _MAX_ROWS)
    widths = [_letters(header, [row[at] for row in worded.rows]) for at, header in enumerate(worded.headers)]
    strips = [
        {
            "headers": [worded.headers[at] for at in columns],
            "numeric": [worded.numeric[at] for at in columns],
            "widths": [widths[at] for at in columns],
            "rows": [[row[at] for at in columns] for row in worded.rows],
        }
        for columns in _strips(worded, widths)
    ]
    return {"title": table.title, "caption": table.caption_for(_MAX_ROWS), "strips": strips}


def _letters(header: str, cells: list[str]) -> float:
    """How wide a column must be. A header may take three lines, and a long cell several."""
    longest_word = max(map(len, header.split()), default=0)
    return min(max(longest_word, len(header) / 3, *map(len, cells), 3), _WRAPPED) + _GUTTER


def _strips(table: WordedTable, widths: list[float]) -> Iterator[list[int]]:
    """A table too wide for the page, cut into strips of columns. Each repeats the columns that name a row."""
    keys = [0, 1] if table.numeric[:1] == [False] and len(widths) > 4 else [0]
    room = _LINE - sum(widths[: len(keys)])
    others = range(len(keys), len(widths))
    total = sum(widths[at] for at in others)
    even = total / max(-(-total // room), 1)
    strip: list[int] = []
    for at in others:
        taken = sum(widths[column] for column in strip)
        if strip and (taken + widths[at] > room or taken >= even):
            yield [*keys, *strip]
            strip = []
        strip.append(at)
    yield [*keys, *strip]
