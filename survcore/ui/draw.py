"""Drawing a section on a page."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import groupby

import pyarrow as pa
import streamlit as st

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.charts.plot import with_datasets
from survcore.charts.style import LARGE_TYPE
from survcore.report import pictures, spreadsheets
from survcore.report.markup import piece
from survcore.sections.chart_edits import edited, focus_of
from survcore.sections.previews import with_previews
from survcore.sections.section import Action, Chart, Part, Section, Table
from survcore.ui.chart_editor import edit_menu
from survcore.ui.state import current_settings, go_to, is_presenting
from survcore.ui.text import heading, literal, note
from survcore.ui.widgets import change, folded

_Files = Mapping[str, Callable[[], bytes | str]]

_WHOLE_ROWS, _PAGE_ROWS = 40, 15  # a longer table is paged, since every row on a page slows every click
_ZOOM = "Ctrl + scroll zooms, dragging pans, a double click resets."


def show_part(part: Part, analysis: Analysis, *, titled: bool = True) -> None:
    """Draw a part's section, after its previews if it is slow."""
    show_as_they_come(with_previews(part, analysis), titled=titled)


def show(section: Section | None, *, titled: bool = True) -> None:
    """Draw the sentence with its doubts and actions, the figures, charts, other cautions, tables and method."""
    if section is None:
        return
    if section.actions:
        st.html(piece("headline", section, titled))
        _action_buttons(section)
        if section.figures:
            st.html(piece("figures", section.figures))
    else:
        st.html(piece("answer", section, titled))
    for small, charts in groupby(enumerate(section.charts), key=lambda placed: placed[1].small):
        with st.grid(min_column_width=235, gap="small") if small else st.container():
            for place, chart in charts:
                with st.container(gap="xsmall"):
                    show_chart(chart, f"{section.title}-chart-{place}", titled=len(section.charts) > 1)
    if section.other_cautions:
        st.html(piece("cautions", section.other_cautions))
    for place, table in enumerate(section.tables):
        show_table(table, f"{section.title}-table-{place}")
    if section.method:
        note(f"Method: {section.method}")


def _action_buttons(section: Section) -> None:
    with st.container(horizontal=True, gap="small"):
        for action in section.actions:
            key = f"action-{section.title}-{action.label}"
            st.button(literal(action.label), key=key, help=literal(action.help) or None, on_click=_take, args=(action,))


def _take(action: Action) -> None:
    for path, value in action.changes.items():
        change(path, value)
    if action.page:
        go_to(action.page)


def show_as_they_come(sections: Iterable[Section | None], *, titled: bool = True) -> None:
    """Each in the place of the one before: a first look stands there while the slow answer is worked out."""
    place = None
    for section in filter(None, sections):
        place = place or st.empty()  # not sooner, or the page would go blank while the first is worked out
        with place.container():
            show(section, titled=titled)


def show_chart(original: Chart, key: str, titled: bool) -> None:
    """Draw a chart as the user has edited it, with its caption, its menu and its downloads."""
    settings = current_settings().charts
    chart = edited(original, settings)
    if titled or chart.title != original.title:
        heading(chart.title)
    spec = with_datasets(chart.spec, _as_arrow(original))
    if is_presenting() and not chart.small:
        spec = spec | {"config": spec["config"] | LARGE_TYPE}
    st.vega_lite_chart(spec=spec, width="stretch", alt=chart.title)
    hints = [chart.caption]
    if focus_of(original, settings):
        hints.append("Click the legend to shade another.")
    if spec.get("usermeta", {}).get("zooms"):
        hints.append(_ZOOM)
    with _takeaway(key, " ".join(hints).strip()):
        if not chart.small:
            edit_menu(original, key)
        picture = partial(pictures.captioned_svg, chart)
        _downloads(key, chart.title, {"PNG": lambda: pictures.png(picture()), "SVG": picture})


@cached_on_owner
def _as_arrow(chart: Chart) -> dict[str, pa.Table]:
    """Streamlit would convert each frame at every click, and more slowly."""
    return {
        name: pa.table({column: pa.array(cells, from_pandas=True) for column, cells in frame.items()})
        for name, frame in chart.spec["datasets"].items()
    }


def show_table(table: Table, key: str) -> None:
    """A table, a page of rows at a time. Its downloads hold every row."""
    if not table.folded:
        _table(table, key)
        return
    with folded(table.title, key) as is_open:
        if is_open:
            _table(table, key)


def _table(table: Table, key: str) -> None:
    with st.container(gap="xsmall"):
        rows = _WHOLE_ROWS if len(table) <= _WHOLE_ROWS else _PAGE_ROWS
        pages = -(-len(table) // rows)
        pager = f"{key}-of-{pages}"
        start = rows * (st.session_state.get(pager, 1) - 1)
        st.html(_table_markup(table, start, start + rows))
        caption = table.caption
        if pages > 1:
            st.pagination(pages, key=pager)
            caption = f"Rows {start + 1:,} to {min(start + rows, len(table)):,} of {len(table):,}. {caption}"
        files = {"CSV": lambda: spreadsheets.csv(table), "xlsx": lambda: spreadsheets.workbook([table])}
        with _takeaway(key, caption):
            _downloads(key, table.title, files)


@cached_on_owner
def _table_markup(table: Table, start: int, stop: int) -> str:
    return piece("table", table.title, table.worded(start, stop), not table.folded)


@contextmanager
def _takeaway(key: str, caption: str) -> Iterator[None]:
    """The line beneath a chart or a table: its caption, and then the buttons drawn in this block."""
    with st.container(horizontal=True, wrap=False, horizontal_alignment="right"):
        if caption:
            note(caption)
        with st.container(horizontal=True, wrap=False, width="content", key=f"takeaway-{key}"):
            yield


def _downloads(key: str, title: str, files: _Files) -> None:
    for kind, make in files.items():
        download(kind, make, f"{file_stem(title)}.{kind.lower()}", key=f"{key}-{kind}", type="tertiary")


def download(label: str, make: Callable[[], bytes | str] | bytes, name: str, **look: object) -> None:
    """A button whose file is made only when it is clicked."""
    st.download_button(label, make, file_name=name, on_click="ignore", icon=":material/download:", **look)  # type: ignore[arg-type]


def file_stem(title: str) -> str:
    return re.sub(r"\W+", "-", title.lower()).strip("-")[:60] or "survcore"
