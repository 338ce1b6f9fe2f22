"""The screen behind "None of these": the sheet, on which the user clicks the columns or drags over a block."""

import re
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from survcore.analysis import Analysis, Source
from survcore.basics.cache import cached_on_owner
from survcore.errors import DataError
from survcore.reading import read_workbook
from survcore.reading.cells.grid import Grid, column_letter
from survcore.reading.mapping import CELL_RANGE
from survcore.reading.pointing import (
    ROW_KINDS,
    block_name,
    roles_of,
    roles_of_block,
    sheet_grid,
    with_roles,
    with_table_moved,
)
from survcore.reading.result import ReadDetails, details_of
from survcore.reading.roles.names import ROLES
from survcore.reading.table.blocks import block_named
from survcore.reading.table.columns import Column
from survcore.report.markup import asset_text, piece, templates
from survcore.results.doubted_rows import seeming_table
from survcore.sections.section import Section
from survcore.ui import state
from survcore.ui.text import message, note
from survcore.ui.widgets import folded, mirror

_MAX_ROWS, _MAX_COLUMNS = 150, 60
_PROGRESS, _SHEET = "pointing-progress", "pointing-sheet"
_NO_LIFE_DATA = "No life data were found in this file"


@dataclass(frozen=True)
class _Progress:
    """The letters of the columns clicked so far, one for each step; "" for a step passed over.

    They hold only for the table that `table_key` names.
    """

    table_key: str
    kind: str = "ages"
    letters: tuple[str, ...] = ()


def point_at_columns(analysis: Analysis) -> None:
    """Ask for the columns one by one. The file is read as soon as the last is clicked.

    If the table is clearly something else than lives, that finding leads, and the pointing is folded away.
    """
    source, details = analysis.source, details_of(analysis.reading)
    progress, refusal = _progress(source, details), _refusal(source)
    if refusal and not details.mapping.get("cells") and seeming_table(details):
        st.html(piece("answer", Section(_NO_LIFE_DATA, refusal, tone="open")))
        with folded("It does hold lifetimes: let me point at the columns", "pointing") as is_open:
            if is_open:
                _steps(analysis, progress, tone="refused")
        return
    if refusal and not progress.letters and not details.mapping.get("cells"):
        st.html(piece("answer", Section(_NO_LIFE_DATA, refusal, tone="refused")))
        note("If it does hold them, point at the columns.")
    else:
        st.html(piece("answer", Section("Point at the columns", "")))
    _steps(analysis, progress, tone="open")


def _steps(analysis: Analysis, progress: _Progress, tone: str) -> None:
    """Draw the kinds of row, the request for the next column in this tone, and the sheet."""
    source, details = analysis.source, details_of(analysis.reading)
    step = ROW_KINDS[progress.kind].steps[len(progress.letters)]
    st.pills(
        "Each row is",
        list(ROW_KINDS),
        format_func=lambda name: ROW_KINDS[name].label,
        required=True,
        help="\n".join(f"- **{kind.label}**: {kind.help}" for kind in ROW_KINDS.values()),
        **mirror("row-kind", progress.kind, lambda kind: _keep(replace(progress, kind=kind, letters=()))),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        message(f"Click the column that holds {step.what}.", tone)
        if step.without:
            st.button(step.without, on_click=_advance, args=(details, progress, ""))
        if progress.letters:
            st.button("Start again", type="tertiary", on_click=_keep, args=(replace(progress, letters=()),))
    with st.container():
        _whole_block_buttons(details)
    try:
        _sheet(sheet_grid(source.workbook, details.mapping), details, progress)
    except DataError as error:
        message(str(error), "bad")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _where_the_table_is(source, details)
        if not _refusal(source):
            back = analysis.reading.questions[0].choices[0]
            st.button("Go back to the reader's guess", on_click=state.set_mapping, args=(back.mapping,))


@cached_on_owner
def _refusal(source: Source) -> str:
    """Why the reader refuses this file when left to itself, or ""."""
    try:
        read_workbook(source.workbook, source.reading.questions[0].choices[0].mapping)
    except DataError as error:
        return str(error)
    return ""


def _progress(source: Source, details: ReadDetails) -> _Progress:
    table_key = repr([source.checksum, *map(details.mapping.get, ("sheet", "cells", "header_row", "columns"))])
    progress: _Progress = st.session_state.get(_PROGRESS, _Progress(table_key))
    return progress if progress.table_key == table_key else _Progress(table_key, progress.kind)


def _keep(progress: _Progress) -> None:
    st.session_state[_PROGRESS] = progress


def _columns_by_letter(details: ReadDetails) -> dict[str, Column]:
    columns = details.table.columns.values() if details.table else ()
    return {column.letter: column for column in columns if column.letter}


def _roles(details: ReadDetails, progress: _Progress) -> dict[str, str]:
    columns = _columns_by_letter(details)
    return roles_of(progress.kind, [columns.get(letter) for letter in progress.letters])


def _advance(details: ReadDetails, progress: _Progress, letter: str) -> None:
    """Take this column for the present step, or none if the letter is ""."""
    column = _columns_by_letter(details).get(letter)
    if letter and column is None:
        state.tell(f"Column {letter} is not in the table as it was found. Drag over the cells of the table first.")
        return
    if letter and letter in progress.letters:
        state.tell(f"Column {letter} is taken already. Click another, or start again.", "open")
        return
    if progress.kind == "ages" and not progress.letters and column is not None and column.kind == "date":
        progress = replace(progress, kind="dates")
    progress = replace(progress, letters=(*progress.letters, letter))
    if len(progress.letters) < len(ROW_KINDS[progress.kind].steps):
        _keep(progress)
    else:
        _read(details, _roles(details, progress))


def _read(details: ReadDetails, roles: dict[str, str]) -> None:
    st.session_state.pop(_PROGRESS, None)
    state.set_mapping(with_roles(details.mapping, roles))


def _move(details: ReadDetails, **entries: object) -> None:
    state.set_mapping(with_table_moved(details.mapping, **entries))


def _whole_block_buttons(details: ReadDetails) -> None:
    table = details.table
    if table is None or not details.mapping.get("cells"):
        return
    pooled, grouped = roles_of_block(table, are_groups=False), roles_of_block(table, are_groups=True)
    if pooled:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Or every number here is one unit's age", on_click=_read, args=(details, pooled))
            if len(grouped) > 1:
                st.button("The same, and each column is a group", on_click=_read, args=(details, grouped))


def _sheet(grid: Grid, details: ReadDetails, progress: _Progress) -> None:
    mapping, columns = details.mapping, _columns_by_letter(details)
    height, width = min(grid.height, _MAX_ROWS), min(len(grid.columns), _MAX_COLUMNS)
    roles = _roles(details, progress)
    markup = (
        templates()
        .get_template("pointing.html")
        .render(
            letters=[column_letter(place) for place in range(width)],
            roles={
                letter: ROLES[roles[column.name]].label for letter, column in columns.items() if column.name in roles
            },
            rows=[row[:width] for row in grid.rows(range(height))],
            header_row=mapping.get("header_row"),
            block=block_named(mapping["cells"], grid) if mapping.get("cells") else None,
        )
    )

    def pointed() -> None:
        place: dict[str, Any] = st.session_state[_SHEET]["pointed"]
        if "rows" not in place or mapping.get("transposed"):
            _advance(details, progress, column_letter(place["columns"][0]))
        elif max(place["rows"]) == height - 1 and height < grid.height:  # to the last row shown: the rest is meant too
            _move(details, cells=block_name((min(place["rows"]), grid.height - 1), place["columns"]))
        else:
            _move(details, cells=block_name(place["rows"], place["columns"]))

    component = st.components.v2.component("sheet_to_point_at", js=asset_text("pointing.js"), isolate_styles=False)
    component(data={"markup": markup}, key=_SHEET, on_pointed_change=pointed)
    cut = ""
    if (height, width) != (grid.height, len(grid.columns)):
        cut = f" The first {height} of {grid.height:,} rows and {width} of {len(grid.columns):,} columns are shown."
    note(f"If the data are only part of the sheet, drag over their cells first, or type their corners below.{cut}")


def _where_the_table_is(source: Source, details: ReadDetails) -> None:
    def typed(text: str) -> None:
        cells = re.sub(r"[\s$]", "", text).upper()
        if cells and not re.fullmatch(CELL_RANGE, cells):
            state.tell(
                f"“{text}” names no block of cells. Give two corners, such as B4:F9, or B4:F for all rows below."
            )
        else:
            _move(details, cells=cells or None)

    sheets = source.workbook.sheet_names
    if len(sheets) > 1:
        shown = details.mapping.get("sheet", sheets[0])
        st.selectbox(
            "Sheet", sheets, width=220, **mirror("pointing-on", shown, lambda name: _move(details, sheet=name))
        )
    cells = mirror("pointing-cells", details.mapping.get("cells", ""), typed)
    st.text_input("Cells", placeholder="all, or such as B4:F9", width=200, **cells)
