"""The report as a PowerPoint deck: a summary, then a slide for each section, with its finding as the title."""

import io
import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import chain
from typing import Any

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.report import pictures
from survcore.report.contents import Report, has_answer, report_of
from survcore.report.markup import printable
from survcore.report.renderer import RenderError
from survcore.report.slide_shapes import (
    BLUE,
    GREY,
    HEIGHT,
    INK,
    TITLE_SIZE,
    WIDTH,
    Box,
    Paragraph,
    add_picture,
    add_slide_number,
    add_table,
    add_text,
    height_of,
    new_deck,
    new_slide,
)
from survcore.sections.phrases import totals_words
from survcore.sections.section import Chart, Figure, Section, Table

_MARGIN, _GAP = 36, 8
_BODY = Box(_MARGIN, 22, WIDTH - 2 * _MARGIN, HEIGHT - 54)
_TITLE = Box(_MARGIN, 42, _BODY.width, 70)
_FOOTER = Box(_MARGIN, HEIGHT - 24, _BODY.width, 14)
_BESIDE_FIGURES, _BESIDE_FINDINGS = (3.1, 1), (1, 1)  # shares of the width
_ROW_HEIGHTS = (50, 42, 34, 28, 24)  # of tables: the first that leaves room for everything, or else the last
_AROUND_TABLE = 66  # for its title, its caption and a header of two lines
_TILES, _TILE_HEIGHT = 5, 84  # key figures in a row across the slide
_TONES = {"good": "00704F", "bad": "B5341A", "open": "8A5200"}
_CAUTION_INK, _CAUTION_FILL, _QUIET_FILL = "8A5200", "FCEFD9", "EEF2F6"
_SHORT_REMARKS = 400  # longer ones are in the notes alone


def slides(analysis: Analysis) -> bytes:
    """The report as a .pptx file. A section that has only a reason for having no answer gets no slide."""
    report, deck = report_of(analysis), new_deck(_TITLE)
    _summary_slide(deck, report)
    for section in with_progress([*filter(has_answer, report.sections)], "Making the slides"):
        if section is report.overview:
            method = f"{report.reading.title}. {report.reading.sentence}"
            cautions = list(dict.fromkeys([*section.cautions, *report.reading.cautions]))
            tables = [*section.tables, *(table for table in report.reading.tables if not table.is_long)]
            _section_slide(deck, replace(section, method=method, cautions=cautions, tables=tables))
        elif section in report.details:
            _section_slide(deck, replace(section, title=f"Appendix · {section.title}"))
        else:
            _section_slide(deck, section)
    data = Paragraph(f"{analysis.source.name} · {totals_words(analysis)}", 10, GREY)
    line, corner = _FOOTER.columns((40, 1), _GAP)
    for number, slide in enumerate(deck.slides, start=1):
        add_text(slide, [data], line, name="Footer")
        add_slide_number(slide, replace(data, text=str(number)), corner)
    properties = deck.core_properties
    properties.title = printable(report.title)[:255]
    properties.author = properties.last_modified_by = printable(analysis.settings.report.author)[:255]
    properties.comments = report.origin["Made with"]
    properties.created = properties.modified = datetime.now(UTC)
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def _summary_slide(deck: Any, report: Report) -> None:
    """The findings over the first one's key figures, and beside its chart if they leave room for it."""
    slide, taken = new_slide(deck, Paragraph(report.title, 26, bold=True), replace(_BODY, height=66))
    room = _BODY.below(taken + 2)
    about = [Paragraph(f"{report.byline} · {report.subject}", 12, GREY)]
    if len(report.remarks) <= _SHORT_REMARKS:
        about.append(Paragraph(" ".join(report.remarks.split()), 14, space_before=6))
    room = room.below(add_text(slide, about, replace(room, height=80), name="About") + 2 * _GAP)
    if report.lead_figures:
        room = replace(room, height=room.height - _TILE_HEIGHT - _GAP)
    tiles = replace(room, top=room.top + room.height + _GAP, height=_TILE_HEIGHT)

    words, picture = room.columns(_BESIDE_FINDINGS, 3 * _GAP)
    findings, with_warnings = _findings(report, warnings=False), _findings(report, warnings=True)
    if report.lead_chart and height_of(findings, words.width, scale=0.84) <= words.height:
        has_room = height_of(with_warnings, words.width) <= words.height
        add_text(slide, with_warnings if has_room else findings, words, name="Findings")
        _add_chart(slide, report.lead_chart, picture)
    else:
        add_text(slide, findings, room, name="Findings")
    _add_tiles(slide, report.lead_figures, tiles)

    cautions = [f"Caution: {text}" for section in (*report.findings, report.reading) for text in section.cautions]
    unanswered = [f"{section.title}: {section.sentence}" for section in report.sections if not has_answer(section)]
    origin = [f"{label}: {text}" for label, text in report.origin.items()]
    _add_notes(slide, [*report.remarks.splitlines(), *cautions, *unanswered, report.reading.sentence, *origin])


def _findings(report: Report, *, warnings: bool) -> list[Paragraph]:
    paragraphs = []
    for place, finding in enumerate(report.findings):
        paragraphs += [
            Paragraph(finding.title, 14, BLUE, bold=True, space_before=16),
            Paragraph(finding.sentence, 17 if place else 20, _TONES.get(finding.tone, INK), bold=not place),
            *(replace(doubt, colour=_CAUTION_INK) for doubt in _doubts(finding)),
        ]
        if warnings:
            paragraphs += _warnings(finding)
    return paragraphs


def _warnings(section: Section) -> list[Paragraph]:
    return [Paragraph(f"Caution: {caution}", 14, _CAUTION_INK, space_before=6) for caution in section.warnings]


def _section_slide(deck: Any, section: Section) -> None:
    title = Paragraph(section.sentence or section.title, TITLE_SIZE, _TONES.get(section.tone, INK), bold=True)
    slide, taken = new_slide(deck, title, _TITLE)
    add_text(slide, [Paragraph(section.title, 13, BLUE, bold=True)], replace(_BODY, height=18), name="Section")
    room = _BODY.below(_TITLE.top - _BODY.top + taken + _GAP)
    if doubts := _doubts(section):
        room = room.below(add_text(slide, doubts, replace(room, height=120), name="Caution", fill=_CAUTION_FILL) + _GAP)
    if section.charts:
        _add_chart_and_figures(slide, section, room)
    else:
        _add_tables_and_method(slide, section, room.below(_GAP))
    method = section.method and f"Method: {section.method}"
    _add_notes(slide, [method, *(f"Caution: {caution}" for caution in section.cautions)])


def _doubts(section: Section) -> list[Paragraph]:
    cautions = [Paragraph(f"Caution: {caution}", 14, space_before=3) for caution in section.decisive_cautions]
    compared = " · ".join(f"{figure.label}: {figure.with_detail}" for figure in section.compared)
    return [*cautions, Paragraph(compared, 14, bold=True, space_before=3)] if compared else cautions


def _add_chart_and_figures(slide: Any, section: Section, room: Box) -> None:
    """Add the first chart, or all the small ones, with the key figures down the right side."""
    if section.figures:
        room, column = room.columns(_BESIDE_FIGURES, 3 * _GAP)
        add_text(slide, [*chain(*_paragraphs(section.figures))], column, name="Key figures")
    if not section.charts[0].small:
        _add_chart(slide, section.charts[0], room)
        return
    charts = [chart for chart in section.charts if chart.small]
    rows = 1 if len(charts) <= 3 else 2
    columns = room.columns([1] * math.ceil(len(charts) / rows), _GAP)
    for place, chart in enumerate(charts):
        row, column_place = divmod(place, len(columns))
        top = room.top + row * room.height / rows
        _add_chart(slide, chart, replace(columns[column_place], top=top, height=room.height / rows - _GAP))


def _add_tables_and_method(slide: Any, section: Section, room: Box) -> None:
    """Fill a slide that has no chart: the key figures, the first table, then what else there is room for."""
    for start in range(0, len(section.figures), _TILES):
        _add_tiles(slide, section.figures[start : start + _TILES], replace(room, height=_TILE_HEIGHT))
        room = room.below(_TILE_HEIGHT + 2 * _GAP)
    remarks = [*_warnings(section), Paragraph(section.method, 13, GREY, space_before=10)]
    tables, spare = [table for table in section.tables if len(table)], room.height - height_of(remarks, room.width)
    while len(tables) > 1 and _tables_height(tables, _ROW_HEIGHTS[-1]) > spare:
        tables.pop()
    row_height = next((high for high in _ROW_HEIGHTS if _tables_height(tables, high) <= spare), _ROW_HEIGHTS[-1])
    for table in tables:
        room = room.below(_add_table(slide, table, room, row_height) + _GAP)
    while height_of(remarks, room.width) > max(room.height, 0):  # the notes have them all
        remarks.pop()
    add_text(slide, remarks, room, name="Remarks")


def _paragraphs(figures: Sequence[Figure]) -> list[list[Paragraph]]:
    """The label, the value and the detail of each key figure."""
    size = 20 if all(len(figure.value) <= 16 for figure in figures) else 17
    return [
        [
            Paragraph(figure.label, 13, GREY, space_before=14),
            Paragraph(figure.value, size, bold=True),
            Paragraph(figure.detail, 12, GREY),
        ]
        for figure in figures
    ]


def _add_tiles(slide: Any, figures: Sequence[Figure], row: Box) -> None:
    """Add key figures side by side, each on a grey tile."""
    for paragraphs, tile in zip(_paragraphs(figures), row.columns([1] * max(len(figures), 2), _GAP), strict=False):
        add_text(slide, paragraphs, tile, name="Key figures", fill=_QUIET_FILL)
        slide.shapes[-1].height = tile.lengths[-1]


def _add_chart(slide: Any, chart: Chart, room: Box) -> None:
    """Add the chart under its title and over its caption."""
    heading = Paragraph(chart.title, 12 if chart.small else 14, bold=True)
    room = room.below(add_text(slide, [heading], replace(room, height=34), name="Chart title") + 2)
    caption = Paragraph(chart.caption, 11, GREY)
    picture = replace(room, height=room.height - min(caption.height(room.width), 48))
    try:
        drawing = pictures.slide_svg(chart, picture.width, picture.height)
        facts = "; ".join(f"{fact.label}: {fact.with_detail}" for fact in chart.facts)
        add_picture(slide, pictures.png(drawing), picture, f"{chart.title}. {chart.caption} {facts}".strip())
    except RenderError as error:
        add_text(
            slide, [Paragraph(f"A chart could not be drawn. {error}", 14)], picture, name="Fault", fill=_QUIET_FILL
        )
    add_text(slide, [caption], room.below(picture.height), name="Caption")


def _tables_height(tables: Sequence[Table], row_height: float) -> float:
    return sum(row_height * (len(table) + 1) + _AROUND_TABLE for table in tables)


def _add_table(slide: Any, table: Table, room: Box, row_height: float) -> float:
    """Add as many rows as fit, of the main columns. Returns the height taken."""
    rows = max(int((room.height - _AROUND_TABLE) / row_height) - 1, 1)
    taken = add_text(slide, [Paragraph(table.title, 14, bold=True)], replace(room, height=34), name="Table title") + 4
    taken += add_table(slide, table.worded(0, rows, every_column=False), room.below(taken), row_height, table.title) + 4
    caption = Paragraph(table.caption_for(rows, every_column=False), 11, GREY)
    return taken + add_text(slide, [caption], room.below(taken), name="Caption")


def _add_notes(slide: Any, paragraphs: Sequence[str]) -> None:
    slide.notes_slide.notes_text_frame.text = "\n".join(map(printable, filter(None, paragraphs)))
