"""The controls of the Report page."""

from functools import partial
from pathlib import PurePath

import streamlit as st

from survcore.analysis import Analysis
from survcore.basics.wording import listed
from survcore.report.contents import findings_of, lead_chart, report_of, subject_of, title_of
from survcore.report.formats import FORMATS
from survcore.report.markup import piece
from survcore.report.pdf import draw_pictures
from survcore.sections.catalog import PAGES, ticked
from survcore.ui import state, widgets
from survcore.ui.draw import download, file_stem, show_chart
from survcore.ui.text import heading, literal, note


def report_controls() -> None:
    with st.sidebar:
        widgets.text("report.title", "Title", empty="Life data analysis of …")
        widgets.text("report.author", "Author")
        widgets.text("report.remarks", "Remarks", "They stand on the first page, under the title.", lines=4)
        widgets.switch("report.paper", "Paper", labelled=True)
        widgets.toggle(
            "report.include_data",
            "Include the data",
            "On, the HTML report holds the whole file, and uploading the report reopens this analysis. "
            "Off, a report holds no source rows or serial numbers.",
        )


def download_buttons(analysis: Analysis) -> None:
    stem = file_stem(analysis.settings.report.title or PurePath(analysis.source.name).stem)
    with st.container(horizontal=True, key="controls-downloads"):
        for name, form in FORMATS.items():
            if name != "txt":
                look = "primary" if name == "pdf" else "secondary"
                download(form.label, partial(form.write, analysis), stem + form.suffix, help=form.help, type=look)
        purpose = "The file as it came, for the Python script to read."
        download("Data file", lambda: analysis.source.content, analysis.source.name, help=purpose, type="tertiary")


def section_ticks(analysis: Analysis) -> None:
    chosen = ticked(analysis.settings.report)
    with st.container(key="controls-sections"):
        heading("Sections")
        with st.grid(min_column_width=200):
            for page, parts in PAGES.items():
                with st.container(gap=None):
                    note(page)
                    for part in parts:
                        bound = widgets.mirror(f"tick-{part.name}", part in chosen, partial(_tick, part.name))
                        st.checkbox(literal(part.title), **bound)


def _tick(name: str, wanted: bool) -> None:
    others = [part.name for part in ticked(state.current_settings().report) if part.name != name]
    widgets.change("report.sections", [*others, name] if wanted else others)


def preview(analysis: Analysis) -> None:
    """The first page."""
    settings, findings = analysis.settings.report, findings_of(analysis)
    with st.container(border=True):
        st.html(piece("summary", title_of(analysis), settings.author, subject_of(analysis), settings.remarks, findings))
        if chart := lead_chart(findings):
            show_chart(chart, "summary", titled=True)


def prepare(analysis: Analysis) -> None:
    """Do the slow work ahead of a download, where it can show progress and be stopped."""
    draw_pictures(report_of(analysis))
    if idle := [f"“{part.title}”" for part in ticked(analysis.settings.report) if part(analysis) is None]:
        note(f"Left out, because they do not apply to these data or are not set up on their page: {listed(idle, 20)}.")
