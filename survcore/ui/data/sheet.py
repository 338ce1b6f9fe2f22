"""The sheet as it was read, with each column's role over it."""

from dataclasses import replace

import streamlit as st

from survcore.analysis import Analysis, Source
from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import listed
from survcore.cautions import with_codes
from survcore.reading.faults import faulty_rows
from survcore.reading.mapping import changed
from survcore.reading.result import ReadDetails, details_of
from survcore.reading.roles.names import MEANINGS
from survcore.reading.table.hidden_rows import HIDDEN_ROWS
from survcore.report.markup import templates
from survcore.sections.data import column_uses, how_read, overview
from survcore.ui import draw, state
from survcore.ui.data.correcting import correct_rows
from survcore.ui.text import heading, message, note
from survcore.ui.widgets import folded

_PAGE_ROWS = 10
_MAX_COLUMNS = 40


def show_overview(analysis: Analysis) -> None:
    """Draw what the data hold, without the caution that `hidden_rows_choice` has shown above it."""
    if section := overview(analysis):
        shown_above = with_codes(analysis.source.in_focus.reading.notes, HIDDEN_ROWS)
        cautions = [caution for caution in section.cautions if caution not in shown_above]
        draw.show(replace(section, cautions=cautions, charts=[], tables=[]))


def show_event_plot(analysis: Analysis) -> None:
    """Draw the chart and the tables that go with `show_overview`."""
    if section := overview(analysis):
        for place, chart in enumerate(section.charts):
            with st.container(gap="xsmall"):
                draw.show_chart(chart, f"{section.title}-chart-{place}", titled=False)
        for place, table in enumerate(section.tables):
            draw.show_table(table, f"{section.title}-table-{place}")


def show_sheet(analysis: Analysis) -> None:
    """Draw the table's rows, a page at a time, with the reader's notes beneath."""
    reading, details = analysis.reading, details_of(analysis.reading)
    is_settled = not reading.questions
    if details.table is None:
        return
    with st.container(gap="xsmall", key="controls-sheet"):
        heading("The sheet as it was read" if is_settled else "The sheet, as it would be read with the first choice")
        if is_settled and (section := how_read(analysis)):
            note(f"{section.sentence} {_meanings(details)}")
        pages = -(-len(details.table) // _PAGE_ROWS)
        pager = f"sheet-of-{pages}"
        st.html(_markup(details, _PAGE_ROWS * (st.session_state.get(pager, 1) - 1), tuple(reading.notes)))
        if pages > 1:
            st.pagination(pages, key=pager)
        if is_settled and details.faults:
            with folded(f"Rows left out: {faulty_rows(details.faults).size:,}", "left-out") as is_open:
                if is_open:
                    correct_rows(details)


def hidden_rows_choice(source: Source) -> None:
    """Say that the sheet hides rows, with a button to read it the other way."""
    reading = source.in_focus.reading
    for told in with_codes(reading.notes, HIDDEN_ROWS):
        is_left_out = reading.mapping.get("hidden_rows") == "leave-out"
        mapping = changed(reading.mapping, hidden_rows=None if is_left_out else "leave-out")
        with st.container(horizontal=True, vertical_alignment="center"):
            message(told, "open")
            label = "Include the hidden rows" if is_left_out else "Use only the visible rows"
            st.button(label, on_click=state.set_mapping, args=(mapping,))


def _meanings(details: ReadDetails) -> str:
    """Say what the status values mean, as in "Failed: “F”. Still running: “S”."."""
    values: dict[str, list[str]] = {}
    for value, meaning in details.mapping.get("statuses", {}).items():
        values.setdefault(meaning, []).append(f"“{value}”" if value else "an empty cell")
    return " ".join(f"{option.label}: {listed(values[name])}." for name, option in MEANINGS.items() if name in values)


@cached_on_owner
def _markup(details: ReadDetails, start: int, notes: tuple[str, ...]) -> str:
    table = details.table
    assert table is not None
    roles = column_uses(details)
    shown = set(sorted(table.columns, key=lambda name: name not in roles)[:_MAX_COLUMNS])
    columns = [column for name, column in table.columns.items() if name in shown]
    part = slice(start, start + _PAGE_ROWS)
    rows = table.rows[part]
    faulty = {
        (row, fault.column)
        for fault in details.faults
        for row in set(rows) & set(fault.rows[fault.rows <= rows[-1]][-_PAGE_ROWS:])
    }
    if len(columns) < len(table.columns):
        notes = (*notes, f"{len(columns)} of the {len(table.columns):,} columns are shown.")
    cells = zip(*(column.cells.take(part).texts() for column in columns), strict=True)
    return (
        templates()
        .get_template("sheet.html")
        .render(columns=columns, roles=roles, rows=zip(rows, cells, strict=True), faulty=faulty, notes=notes)
    )
