"""The report as a PowerPoint deck: a summary, then a slide for each section, with its finding as the title."""

import io
import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.report import pictures
from survcore.report.contents import Report, report_of
from survcore.report.markup import printable
from survcore.report.renderer import RenderError
from survcore.report.slide_shapes import (
    BLUE,
    GREY,
    HEIGHT,
    INK,
    WIDTH,
    Box,
    Paragraph,
    add_picture,
    add_table,
    add_text,
    new_deck,
    new_slide,
)
from survcore.sections.phrases import totals_words
from survcore.sections.section import Chart, Figure, Section, Table

_MARGIN, _GAP = 36, 8
_BODY = Box(_MARGIN, 22, WIDTH - 2 * _MARGIN, HEIGHT - 52)
_FOOTER = Box(_MARGIN, HEIGHT - 24, _BODY.width, 14)
_FIGURES_WIDTH, _ROW_HEIGHT = 200, 28
_PIXELS = 1.45  # to a point, so that a chart's labels come out at about 12 points
_TONES = {"good": "00704F", "bad": "B5341A", "open": "8A5200"}
_CAUTION_INK, _CAUTION_FILL = "8A5200", "FCEFD9"
_SHORT_REMARKS = 400  # longer ones are in the notes alone


def slides(analysis: Analysis) -> bytes:
    report, deck = report_of(analysis), new_deck()
    _summary_slide(deck, report)
    for section in with_progress(report.sections, "Making the slides"):
        _section_slide(deck, section)
    data = f"{analysis.source.name} · {totals_words(analysis)}"
    for number, slide in enumerate(deck.slides, start=1):
        add_text(slide, [Paragraph(f"{number} · {data}", 10, GREY)], _FOOTER, name="Footer")
    properties = deck.core_properties
    properties.title = printable(report.title)[:255]
    properties.author = properties.last_modified_by = printable(analysis.settings.report.author)[:255]
    properties.comments = report.origin["Made with"]
    properties.created = properties.modified = datetime.now(UTC)
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def _summary_slide(deck: Any, report: Report) -> None:
    slide, taken = new_slide(deck, Paragraph(report.title, 28, bold=True), replace(_BODY, height=70))
    room = _BODY.below(taken + 2)
    about = [Paragraph(report.byline, 12, GREY), Paragraph(report.subject, 12, GREY)]
    if len(report.remarks) <= _SHORT_REMARKS:
        about.append(Paragraph(" ".join(report.remarks.split()), 14, space_before=6))
    room = room.below(add_text(slide, about, replace(room, height=90), name="About") + 2 * _GAP)
    room = _add_figures_beside(slide, report.lead_figures, room)
    findings = []
    for place, finding in enumerate(report.findings):
        findings += [
            Paragraph(finding.title, 14, BLUE, bold=True, space_before=20),
            Paragraph(finding.sentence, 17 if place else 21, _TONES.get(finding.tone, INK), bold=not place),
            *(replace(doubt, colour=_CAUTION_INK) for doubt in _doubts(finding)),
        ]
    add_text(slide, findings, room, name="Findings")
    cautions = [f"Caution: {text}" for section in (*report.findings, report.reading) for text in section.cautions]
    origin = [f"{label}: {text}" for label, text in report.origin.items()]
    _add_notes(slide, [*report.remarks.splitlines(), *cautions, report.reading.sentence, *origin])


def _section_slide(deck: Any, section: Section) -> None:
    room = _BODY.below(20)
    title = Paragraph(section.sentence or section.title, 23, _TONES.get(section.tone, INK), bold=True)
    slide, taken = new_slide(deck, title, replace(room, height=88))
    add_text(slide, [Paragraph(section.title, 13, BLUE, bold=True)], replace(_BODY, height=18), name="Section")
    room = room.below(taken + _GAP)
    if doubts := _doubts(section):
        room = room.below(add_text(slide, doubts, replace(room, height=90), name="Caution", fill=_CAUTION_FILL) + _GAP)

    tables = [table for table in section.tables if len(table)]
    if section.charts or tables:
        room = _add_figures_beside(slide, section.figures, room)
    else:
        _add_figures_across(slide, section.figures, room.below(4 * _GAP))
    if section.charts and section.charts[0].small:
        _add_small_charts(slide, [chart for chart in section.charts if chart.small], room)
    elif section.charts:
        _add_chart(slide, section.charts[0], room)
    elif tables:
        _add_table(slide, tables[0], room)
    method = section.method and f"Method: {section.method}"
    _add_notes(slide, [method, *(f"Caution: {caution}" for caution in section.cautions)])


def _doubts(section: Section) -> list[Paragraph]:
    cautions = [Paragraph(f"Caution: {caution}", 14, space_before=3) for caution in section.decisive_cautions]
    compared = [Paragraph(f"{figure.label}: {figure.with_detail}", 14, bold=True) for figure in section.compared]
    return [*cautions, *compared]


def _add_figures_beside(slide: Any, figures: Sequence[Figure], room: Box) -> Box:
    """Add the key figures down the right side, and return the room that is left."""
    if not figures:
        return room
    column = replace(room, left=WIDTH - _MARGIN - _FIGURES_WIDTH, width=_FIGURES_WIDTH)
    add_text(slide, _figures(figures), column, name="Key figures")
    return replace(room, width=room.width - _FIGURES_WIDTH - 3 * _GAP)


def _add_figures_across(slide: Any, figures: Sequence[Figure], room: Box) -> None:
    width, height = room.width / 4, room.height / max(math.ceil(len(figures) / 4), 2)
    for place, figure in enumerate(figures):
        row, column = divmod(place, 4)
        large = [replace(paragraph, size=1.4 * paragraph.size) for paragraph in _figures([figure])]
        box = Box(room.left + column * width, room.top + row * height, width - _GAP, height)
        add_text(slide, large, box, name="Key figures")


def _figures(figures: Sequence[Figure]) -> list[Paragraph]:
    return [
        paragraph
        for figure in figures
        for paragraph in (
            Paragraph(figure.label, 13, GREY, space_before=13),
            Paragraph(figure.value, 20, bold=True),
            Paragraph(figure.detail, 12, GREY),
        )
    ]


def _add_chart(slide: Any, chart: Chart, room: Box) -> None:
    """The chart under its title and over its caption."""
    heading = Paragraph(chart.title, 12 if chart.small else 14, bold=True)
    room = room.below(add_text(slide, [heading], replace(room, height=34), name="Chart title"))
    caption = Paragraph(chart.caption, 11, GREY)
    picture = replace(room, height=room.height - min(caption.height(room.width, 1), 42))
    add_text(slide, [caption], room.below(picture.height), name="Caption")
    try:
        drawing = pictures.slide_svg(chart, round(picture.width * _PIXELS), round(picture.height * _PIXELS))
        add_picture(slide, pictures.png(drawing), picture, f"{chart.title}. {chart.caption}")
    except RenderError as error:
        add_text(slide, [Paragraph(f"A chart could not be drawn. {error}", 14)], picture, name="Fault", fill="EEF2F6")


def _add_small_charts(slide: Any, charts: Sequence[Chart], room: Box) -> None:
    rows = 1 if len(charts) <= 3 else 2
    columns = math.ceil(len(charts) / rows)
    width, height = room.width / columns, room.height / rows
    for place, chart in enumerate(charts):
        row, column = divmod(place, columns)
        _add_chart(slide, chart, Box(room.left + column * width, room.top + row * height, width - _GAP, height - _GAP))


def _add_table(slide: Any, table: Table, room: Box) -> None:
    """As many rows as fit, of the main columns."""
    heading = Paragraph(table.title, 14, bold=True)
    room = room.below(add_text(slide, [heading], replace(room, height=34), name="Table title") + _GAP)
    rows = max(int(room.height / _ROW_HEIGHT) - 3, 1)
    room = room.below(add_table(slide, table.worded(0, rows, every_column=False), room, _ROW_HEIGHT))
    add_text(slide, [Paragraph(table.caption_for(rows, every_column=False), 11, GREY)], room, name="Caption")


def _add_notes(slide: Any, paragraphs: Sequence[str]) -> None:
    slide.notes_slide.notes_text_frame.text = "\n".join(map(printable, filter(None, paragraphs)))
