"""The report for a terminal."""

import textwrap
from collections.abc import Iterable, Iterator

from survcore.analysis import Analysis
from survcore.report.contents import report_of
from survcore.report.layout import layout_of
from survcore.report.markup import printable
from survcore.sections.section import Figure, Section, Table

_WIDTH, _MAX_ROWS, _WIDEST_CELL = 100, 25, 40


def plain_text(analysis: Analysis) -> bytes:
    """The report's sentences and tables, in UTF-8."""
    report = report_of(analysis)
    layout = layout_of(report)
    blocks = [
        f"{_heading(report.title, '=')}\n{_wrapped(report.byline)}",
        _wrapped(report.subject),
        *map(_wrapped, report.remarks.splitlines()),
    ]
    for finding in report.findings:
        figures = report.lead_figures if finding is report.findings[0] else ()
        warnings = [("Caution", caution) for caution in finding.warnings]
        blocks.append(_pairs([(finding.title, finding.sentence), *_doubts(finding), *map(_figure, figures), *warnings]))
    for section in layout.evidence:
        blocks += _section(section)
    blocks.append(_heading("Appendix", "="))
    for section in (*layout.long_tables, *layout.details):
        blocks += _section(section)
    if layout.methods:
        blocks += [_heading("Methods"), _pairs(layout.methods)]
    for section in layout.data:
        blocks += _section(section)
    blocks.append("\n".join(f"{label}: {printable(text)}" for label, text in report.origin.items()))
    return ("\n\n".join(filter(None, blocks)) + "\n").encode()


def _doubts(section: Section) -> list[tuple[str, str]]:
    return [*(("CAUTION", caution) for caution in section.decisive_cautions), *map(_figure, section.compared)]


def _figure(figure: Figure) -> tuple[str, str]:
    return figure.label, figure.with_detail


def _section(section: Section) -> Iterator[str]:
    yield _heading(section.title)
    yield _wrapped(section.sentence)
    yield _pairs(_doubts(section))
    yield _pairs(map(_figure, section.figures))
    yield _pairs(("Caution", caution) for caution in section.other_cautions)
    yield from map(_table, section.tables)


def _table(table: Table) -> str:
    worded = table.worded(0, _MAX_ROWS)
    widths = [
        min(max(*map(len, header.split()), len(header) // 3, 1, *(len(row[at]) for row in worded.rows)), _WIDEST_CELL)
        for at, header in enumerate(worded.headers)
    ]
    rows = [worded.headers, ["-" * width for width in widths], *worded.rows]
    lines = [line for row in rows for line in _lines(row, widths, worded.numeric)]
    return "\n".join([printable(table.title), *lines, _wrapped(table.caption_for(_MAX_ROWS))]).rstrip()


def _lines(row: list[str], widths: list[int], numeric: list[bool]) -> Iterator[str]:
    cells = [textwrap.wrap(printable(cell), width) for cell, width in zip(row, widths, strict=True)]
    for line in range(max(map(len, cells), default=0)):
        parts = ["".join(cell[line : line + 1]) for cell in cells]
        aligned = zip(parts, widths, numeric, strict=True)
        padded = [part.rjust(width) if right else part.ljust(width) for part, width, right in aligned]
        yield "  ".join(padded).rstrip()


def _heading(text: str, rule: str = "-") -> str:
    return f"{_wrapped(text)}\n{rule * min(len(text), _WIDTH)}"


def _pairs(items: Iterable[tuple[str, str]]) -> str:
    return "\n".join(_wrapped(f"{label}: {text}", "    ") for label, text in items)


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(printable(text), _WIDTH, subsequent_indent=indent, break_on_hyphens=False)
