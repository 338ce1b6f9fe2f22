"""The report as a PDF, typeset by Typst. All text goes in as JSON data, so none of it is ever read as markup."""

import json
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.home import ASSETS
from survcore.report import pictures
from survcore.report.contents import Report, report_of
from survcore.report.fonts import family, font_advice
from survcore.report.layout import has_content, layout_of
from survcore.report.renderer import RENDERER, RenderError
from survcore.sections.catalog import PARTS
from survcore.sections.section import Chart, Section
from survcore.sections.table import Table, WordedTable

_PAPERS = {"a4": "a4", "letter": "us-letter"}
_MAX_ROWS = 40
_CHART_HEIGHT = 220  # pixels, after the summary's chart, so that two sections share a page
_LEAD_HEIGHT = 300
_LINE, _GUTTER, _WRAPPED = 135, 1.6, 28  # in digits: a table's width, the gap between columns, the widest column
_SHORT_REMARKS = 700  # longer ones follow the summary, so that it keeps to its page


def pdf(analysis: Analysis) -> bytes:
    """The report as a PDF."""
    report = report_of(analysis)
    layout = layout_of(report)
    details = [_abridged(section, analysis) for section in layout.details]
    document = {
        "paper": _PAPERS[analysis.settings.report.paper],
        "font": family(),
        "title": report.title,
        "author": analysis.settings.report.author,
        "byline": report.byline,
        "subject": report.subject,
        "remarks": report.remarks,
        "short_remarks": len(report.remarks) + 80 * report.remarks.count("\n") <= _SHORT_REMARKS,
        "findings": [_answer(section) for section in report.findings],
        "lead": _chart(report.lead_chart, _LEAD_HEIGHT) if report.lead_chart else None,
        "lead_figures": [vars(figure) for figure in report.lead_figures],
        "sections": [_section(section) for section in layout.evidence],
        "continues_lead": layout.continues_lead,
        "details": [_section(section) for section in (*layout.long_tables, *details) if has_content(section)],
        "methods": layout.methods,
        "data": [_section(section) for section in layout.data],
        "origin": list(report.origin.items()),
    }
    template = (ASSETS / "templates" / "report.typ").read_bytes()
    return RENDERER.run("pdf", template, {"report": json.dumps(document)}, [])


def printing_faults(analysis: Analysis) -> list[str]:
    """What a PDF or slides of this report will lack, and the remedy. This draws the charts, which is the slow part."""
    report = report_of(analysis)
    layout = layout_of(report)
    heights = {chart: _CHART_HEIGHT for section in (*layout.evidence, *layout.data) for chart in section.charts}
    if report.lead_chart:
        heights[report.lead_chart] = _LEAD_HEIGHT
    drawn = [_chart(chart, heights[chart]) for chart in with_progress(list(heights), "Drawing the charts")]
    letters = _letters_of(report) + "".join(chart["title"] + chart["svg"] for chart in drawn)
    faults = [*(chart["fault"] for chart in drawn), font_advice(letters)]
    return list(dict.fromkeys(filter(None, faults)))


def _letters_of(report: Report) -> str:
    """Every text of the report that may hold a user's words, but for those in its charts."""
    texts = [report.title, report.byline, report.subject, report.remarks, *report.origin.values()]
    for section in (*report.sections, report.reading):
        texts += [section.sentence, *section.cautions, *(figure.label for figure in section.figures)]
        for table in section.tables:
            words = table.frame(0, 2 * _MAX_ROWS).select_dtypes(exclude="number")
            texts += map(str, words.to_numpy().ravel())
    return "".join(texts)


def _abridged(detail: Section, analysis: Analysis) -> Section:
    """What a PDF keeps of a section that only adds detail: the life table itself, or else the key figures.

    The calculator keeps its tables too if the user has typed an age for it.
    """
    open_tables = [table for table in detail.tables if not table.folded]
    if detail.title == PARTS["actuarial-table"].title and open_tables:
        return replace(detail, charts=(), figures=(), tables=open_tables)
    asked = analysis.settings.answers
    is_typed = any(age is not None for age in (asked.age, asked.unit_age, asked.mission))
    return replace(
        detail, charts=(), tables=detail.tables if is_typed and detail.title == PARTS["calculator"].title else ()
    )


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


def _chart(chart: Chart, max_height: int = _CHART_HEIGHT) -> dict[str, Any]:
    try:
        svg, fault = pictures.svg(chart, max_height), ""
    except RenderError as error:
        svg, fault = "", f"A chart could not be drawn. {error}"
    return {"title": chart.title, "caption": chart.caption, "small": chart.small, "svg": svg, "fault": fault}


def _table(table: Table) -> dict[str, Any]:
    """The table's main columns. Of a long list of names it gives the first rows, and of a long curve only the title."""
    rows = len(table) if len(table) <= 2 * _MAX_ROWS else _MAX_ROWS
    worded = table.worded(0, rows, every_column=False)
    if rows < len(table) and (worded.numeric[0] or len({row[0] for row in worded.rows}) < rows):
        return {"title": table.title, "caption": f"Its {len(table):,} rows are in the workbook.", "strips": []}
    widths = [_column_width(header, [row[at] for row in worded.rows]) for at, header in enumerate(worded.headers)]
    strips = [
        {
            "headers": [worded.headers[at] for at in columns],
            "numeric": [worded.numeric[at] for at in columns],
            "widths": [widths[at] for at in columns],
            "rows": [[row[at] for at in columns] for row in worded.rows],
        }
        for columns in _strips(worded, widths)
    ]
    return {"title": table.title, "caption": table.caption_for(rows, every_column=False), "strips": strips}


def _column_width(header: str, cells: list[str]) -> float:
    """How wide a column must be, in digits. A header may take three lines, and a long cell several."""
    longest_word = max(map(len, header.split()), default=0)
    return min(max(longest_word, len(header) / 3, *map(len, cells), 3), _WRAPPED) + _GUTTER


def _strips(table: WordedTable, widths: list[float]) -> Iterator[list[int]]:
    """A table too wide for the page, cut into strips of columns. Each repeats the columns that name a row."""
    keys = [0, 1] if table.numeric[:2] == [False, False] and len(widths) > 4 else [0]
    room = _LINE - sum(widths[: len(keys)])
    others = range(len(keys), len(widths))
    total = sum(widths[at] for at in others)
    even = total / max(math.ceil(total / room), 1)
    strip: list[int] = []
    for at in others:
        taken = sum(widths[column] for column in strip)
        if strip and (taken + widths[at] > room or taken >= even):
            yield [*keys, *strip]
            strip = []
        strip.append(at)
    yield [*keys, *strip]
