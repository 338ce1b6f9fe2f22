"""The controls of the Report page."""

from functools import partial
from pathlib import PurePath

import streamlit as st

from survcore.analysis import Analysis
from survcore.basics.progress import with_progress
from survcore.report.contents import findings_of, lead_chart, lead_finding, subject_of, title_of
from survcore.report.formats import FORMATS
from survcore.report.markup import piece
from survcore.sections.catalog import PAGES, may_apply, reported_parts
from survcore.sections.section import Section
from survcore.ui import state, widgets
from survcore.ui.downloads import download, file_stem
from survcore.ui.draw import show_chart
from survcore.ui.text import heading, literal, note

_TICKS = 260  # pixels
_LAST_TICKED = "section-last-ticked"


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
    stem = file_stem(
        analysis.settings.report.title or " ".join(PurePath(file.name).stem for file in analysis.source.distinct_files)
    )
    with st.container(horizontal=True, key="controls-downloads"):
        for name, form in FORMATS.items():
            if name != "txt":
                look = "primary" if name == "pdf" else "secondary"
                download(form.label, partial(form.write, analysis), stem + form.suffix, help=form.help, type=look)
        purpose = "The file as it came, for the Python script to read."
        files = analysis.source.distinct_files
        for place, file in enumerate(files):
            label = "Data file" if len(files) == 1 else literal(file.name)
            content = partial(getattr, file, "content")
            download(label, content, file.name, key=f"data-file-{place}", help=purpose, type="tertiary")


def section_ticks(analysis: Analysis) -> None:
    """List the sections that this kind of file can have. A usual one is listed only where it has something to say.

    One that the user has just ticked stays, and says so if it turns out to have nothing.
    """
    chosen = reported_parts(analysis)
    idle = [part for part in with_progress(chosen, "Working out the report") if part(analysis) is None]
    unlisted = [part for part in idle if part.usual and part.name != st.session_state.get(_LAST_TICKED)]
    with st.container(key="controls-sections", width=_TICKS, gap="xsmall"):
        heading("Sections")
        for page, parts in PAGES.items():
            listed = [part for part in parts if may_apply(part, analysis) and part not in unlisted]
            if not listed:
                continue
            with st.container(gap=None):
                note(page)
                for part in listed:
                    label = literal(part.title + (" (not for these data)" if part in idle else ""))
                    bound = widgets.mirror(f"tick-{part.name}", part in chosen, partial(tick_section, part.name))
                    st.checkbox(label, **bound)
        note("A verdict or a forecast is listed once it is set up on the Answers page.")


def tick_section(name: str, wanted: bool) -> None:
    """Put a part in the report, or take it out. For use in widgets' callbacks."""
    st.session_state[_LAST_TICKED] = name
    if analysis := state.held_analysis():
        others = [part.name for part in reported_parts(analysis) if part.name != name]
        widgets.change("report.sections", [*others, name] if wanted else others)


def first_page(analysis: Analysis) -> None:
    """Draw the summary. While other sections are being worked out, its weightiest finding stands alone."""
    place = st.container(border=True, key="first-page").empty()
    is_ready = all(part.is_cached(analysis) or not part.needs.is_met(analysis) for part in reported_parts(analysis))
    if not is_ready and (finding := lead_finding(analysis)):
        with place.container():
            _summary(analysis, [finding], "summary-preview")
    findings = findings_of(analysis)
    with place.container():
        _summary(analysis, findings, "summary")


def _summary(analysis: Analysis, findings: list[Section], key: str) -> None:
    settings = analysis.settings.report
    st.html(piece("summary", title_of(analysis), settings.author, subject_of(analysis), settings.remarks, findings))
    if chart := lead_chart(findings):
        show_chart(chart, key, titled=True)
