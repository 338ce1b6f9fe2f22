"""Every file that an analysis can be written as, by its suffix."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from survcore.analysis import Analysis
from survcore.analysis.saved import SUFFIX, save
from survcore.basics.choices import Option
from survcore.report.contents import report_of
from survcore.report.pdf import pdf, printing_faults
from survcore.report.plain_text import plain_text
from survcore.report.script import script
from survcore.report.slides import slides
from survcore.report.spreadsheets import workbook
from survcore.report.webpage import webpage, webpage_faults
from survcore.sections.section import Table


@dataclass(frozen=True)
class Format(Option):
    """A kind of file. `write` makes one, and `faults` says what it will lack on this machine, such as a font."""

    suffix: str = ""
    write: Callable[[Analysis], bytes] = save
    faults: Callable[[Analysis], list[str]] = lambda analysis: []


def _report_workbook(analysis: Analysis) -> bytes:
    """The summary, a sheet for each table, and how they were made."""
    report = report_of(analysis)
    answers = [("Title", report.title), ("By", report.byline), ("Data", report.subject), ("Remarks", report.remarks)]
    for section in report.sections:
        answers.append((section.title, section.sentence))
        answers += [(figure.label, figure.with_detail) for figure in (*section.compared, *section.figures)]
    methods_and_cautions = [
        *((f"Method: {title}", method) for title, method in report.methods),
        *((f"Caution: {title}", caution) for title, caution in report.cautions),
        *((report.reading.title, text) for text in (report.reading.sentence, *report.reading.cautions)),
        *report.origin.items(),
    ]
    tables = [table for section in (*report.sections, report.reading) for table in section.tables]
    return workbook([_texts("Summary", answers), *tables, _texts("Methods and cautions", methods_and_cautions)])


def _texts(title: str, rows: list[tuple[str, str]]) -> Table:
    return Table(title, pd.DataFrame([row for row in rows if row[1]], columns=["Subject", title]))


FORMATS = {
    "pdf": Format("PDF", "Typeset for print, with vector charts.", ".pdf", pdf, printing_faults),
    "pptx": Format("Slides", "PowerPoint: a summary, and a slide a section.", ".pptx", slides, printing_faults),
    "html": Format("HTML", "One file with interactive charts. It needs no network.", ".html", webpage, webpage_faults),
    "xlsx": Format("Workbook", "A sheet for each table, with every row.", ".xlsx", _report_workbook),
    "py": Format("Python script", "Works the main figures out again from the data file.", ".py", script),
    "json": Format("Saved analysis", "The data and every setting. Upload it to carry on.", SUFFIX, save),
    "txt": Format("Text", "The sentences and tables, without charts.", ".txt", plain_text),
}
