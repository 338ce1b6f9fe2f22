"""Drawing a table on a page. A long one is paged, sorts at a click on a header, and can be copied."""

import streamlit as st

from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import counted
from survcore.report import spreadsheets
from survcore.report.markup import asset_text, piece
from survcore.sections.table import Table
from survcore.ui.downloads import download_links, takeaway
from survcore.ui.text import note
from survcore.ui.widgets import folded

_WHOLE_ROWS, _PAGE_ROWS = 40, 15  # a longer table is paged, since every row on a page slows every click
_MAX_COPIED = 5000  # rows

_Order = tuple[str, bool] | None
"""The header that a table is sorted by, and whether it descends."""


def show_table(table: Table, key: str) -> None:
    """Draw a table, a page of rows at a time. Its downloads hold every row and column."""
    if not table.folded:
        _table(table, key)
        return
    with folded(table.title, key) as is_open:
        if is_open:
            _table(table, key)


def _table(table: Table, key: str) -> None:
    rows = _WHOLE_ROWS if len(table) <= _WHOLE_ROWS else _PAGE_ROWS
    pages = -(-len(table) // rows)
    pager = f"{key}-of-{pages}"
    start = rows * (st.session_state.get(pager, 1) - 1)
    order: _Order = st.session_state.get(f"{key}-order") if table.is_long else None
    every_column = bool(st.session_state.get(f"{key}-more"))
    with st.container(gap="xsmall"):
        markup = _markup(table, order, start, start + rows, every_column)
        if table.is_long:
            _sortable(markup, key, pager)
        else:
            st.html(markup)
        caption = table.caption
        if pages > 1:
            st.pagination(pages, key=pager)
            caption = f"Rows {start + 1:,} to {min(start + rows, len(table)):,} of {len(table):,}. {caption}"
        with takeaway(key, caption):
            if table.more:
                st.toggle(counted(len(table.more), "more column"), key=f"{key}-more")
            if table.is_long:
                _copy_menu(_ordered(table, order), key)
            files = {"CSV": lambda: spreadsheets.csv(table), "xlsx": lambda: spreadsheets.workbook([table])}
            download_links(key, table.title, files)


@cached_on_owner
def _ordered(table: Table, order: _Order) -> Table:
    return table.sorted_by(order[0], descending=order[1]) if order else table


@cached_on_owner
def _markup(table: Table, order: _Order, start: int, stop: int, every_column: bool) -> str:
    worded = _ordered(table, order).worded(start, stop, every_column=every_column)
    return piece("table", table.title, worded, not table.folded, table.is_long, order)


def _sortable(markup: str, key: str, pager: str) -> None:
    """Draw the table so that clicks on a header sort it upwards, downwards and then as it was."""
    # Streamlit keeps "__" in a component's key for itself.
    component_key = f"{key}-sortable".replace("_", "-")

    def sort() -> None:
        header = str(st.session_state[component_key]["header"])
        following: dict[_Order, _Order] = {(header, False): (header, True), (header, True): None}
        st.session_state[f"{key}-order"] = following.get(st.session_state.get(f"{key}-order"), (header, False))
        st.session_state[pager] = 1

    component = st.components.v2.component("sortable_table", js=asset_text("sortable.js"), isolate_styles=False)
    component(data={"markup": markup}, key=component_key, on_header_change=sort)


def _copy_menu(table: Table, key: str) -> None:
    menu = st.popover("Copy", type="tertiary", key=f"{key}-copy", on_change="rerun")
    if menu.open:
        with menu, st.container(width=480, gap="xsmall"):
            cut = f" These are the first {_MAX_COPIED:,} rows; CSV has them all." if len(table) > _MAX_COPIED else ""
            note(f"Copy with the button in the corner, and paste into a spreadsheet.{cut}")
            st.code(spreadsheets.tab_separated(table, _MAX_COPIED), language=None, height=200)
