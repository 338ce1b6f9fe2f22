"""Drawing a section on a page."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import count, groupby

import pyarrow as pa
import streamlit as st

from survcore.analysis import Analysis
from survcore.basics.cache import cached_on_owner
from survcore.charts.plot import with_datasets
from survcore.charts.style import LARGE_TYPE
from survcore.reading.layouts.no_lives import NO_LIVES
from survcore.report import pictures
from survcore.report.markup import piece
from survcore.results.repairs.gaps_as_lives import RENEWAL_CODES
from survcore.sections.chart_edits import edited, focus_of
from survcore.sections.previews import with_previews
from survcore.sections.section import OPEN_REPAIRS, Action, Chart, Part, Section
from survcore.ui.chart_editor import edit_menu
from survcore.ui.downloads import download, download_links, takeaway
from survcore.ui.first_chart import forget_first_chart, note_chart, wait_for_first_chart
from survcore.ui.state import current_settings, go_to, is_presenting
from survcore.ui.tables import show_table
from survcore.ui.text import heading, literal, note
from survcore.ui.widgets import change

__all__ = ["download", "show", "show_as_they_come", "show_chart", "show_part", "show_table", "start_page"]

_SAID_ROW_DOUBTS = "page-said-renewal"
_LONG_METHOD = 260  # letters: about two lines


def show_part(part: Part, analysis: Analysis, *, titled: bool = True) -> None:
    """Draw a part's section, after its previews if it is slow."""
    previews = count()

    def key_of(section: Section) -> str:
        is_answer = part.is_cached(analysis) and section is part(analysis)
        return part.name if is_answer else f"{part.name}-preview-{next(previews)}"

    show_as_they_come(with_previews(part, analysis), titled=titled, key_of=key_of)


def show(section: Section | None, *, titled: bool = True, key: str = "") -> None:
    """Draw the sentence with its doubts and actions, the figures, charts, other cautions, tables and method.

    `key`, by default the title, must differ from that of every other section drawn in this run of the page.
    """
    if section is None:
        return
    key = key or section.title
    section = _with_row_doubts_said_once(section)
    charts = list(enumerate(section.charts))
    if is_presenting() and charts and not section.charts[0].small:
        _slide(section, titled, key)
        del charts[0]
    else:
        with st.container():  # so that the charts keep their place, with or without actions above them
            _answer(section, titled, key)
    for small, alike in groupby(charts, key=lambda placed: placed[1].small):
        with st.grid(min_column_width=235, gap="small") if small else st.container():
            for place, chart in alike:
                wait_for_first_chart()
                with st.container(gap="xsmall"):
                    show_chart(chart, f"{key}-chart-{place}", titled=len(section.charts) > 1)
                note_chart(chart.title)
    if section.other_cautions:
        st.html(piece("cautions", section.other_cautions))
    for place, table in enumerate(section.tables):
        wait_for_first_chart()
        show_table(table, f"{key}-table-{place}")
    if len(section.method) > _LONG_METHOD:
        st.html(piece("long_note", f"Method: {section.method}"))
    elif section.method:
        note(f"Method: {section.method}")


def start_page() -> None:
    """Forget what the last run of a page has said and drawn."""
    forget_first_chart()
    st.session_state.pop(_SAID_ROW_DOUBTS, None)


def _with_row_doubts_said_once(section: Section) -> Section:
    """Every section says so if its lives are times between repairs, or may be none. On a page, only the first does."""
    others = [caution for caution in section.cautions if caution.code not in (*RENEWAL_CODES, NO_LIVES)]
    if len(others) == len(section.cautions):
        return section
    if st.session_state.get(_SAID_ROW_DOUBTS):
        actions = [action for action in section.actions if action is not OPEN_REPAIRS]
        return replace(section, cautions=others, actions=actions)
    st.session_state[_SAID_ROW_DOUBTS] = True
    return section


def _slide(section: Section, titled: bool, key: str) -> None:
    """Draw the headline, the first chart and the key figures so that they fill the window, for a projector."""
    with st.container(key=f"slide-{key}", gap="xsmall"):
        _headline(section, titled, key)
        with st.container(key=f"stage-{key}", horizontal=True, wrap=False):
            with st.container(key=f"canvas-{key}", gap=None):
                show_chart(section.charts[0], f"{key}-chart-0", titled=False, fills=True)
            if section.figures:
                st.html(piece("figures", section.figures))


def _answer(section: Section, titled: bool, key: str) -> None:
    """Draw the headline and the key figures, as one element unless buttons stand between them."""
    if not section.actions:
        st.html(piece("answer", section, titled))
        return
    _headline(section, titled, key)
    if section.figures:
        st.html(piece("figures", section.figures))


def _headline(section: Section, titled: bool, key: str) -> None:
    st.html(piece("headline", section, titled))
    if not section.actions:
        return
    with st.container(horizontal=True, gap="small"):
        for action in section.actions:
            label, help = literal(action.label), literal(action.help) or None
            st.button(label, key=f"action-{key}-{action.label}", help=help, on_click=_take, args=(action,))


def _take(action: Action) -> None:
    for path, value in action.changes.items():
        change(path, value)
    if action.page:
        go_to(action.page)


def show_as_they_come(
    sections: Iterable[Section | None], *, titled: bool = True, key_of: Callable[[Section], str] = lambda section: ""
) -> None:
    """Draw each section in the place of the one before, so that a preview stands there until the answer is ready."""
    place, last, said_above = None, None, st.session_state.get(_SAID_ROW_DOUBTS)
    for section in filter(None, sections):
        wait_for_first_chart()
        st.session_state[_SAID_ROW_DOUBTS] = said_above  # what a preview said goes with it
        place = place or st.empty()  # not sooner, or the page would go blank while the first is worked out
        if last and not _covers(section, last):
            place.grid()  # a container keeps the contents of the one that it replaces, unless that is of another kind
        with place.container():
            show(section, titled=titled, key=key_of(section))
        last = section


def _covers(section: Section, earlier: Section) -> bool:
    """Whether drawing the section over the earlier one overwrites every element of that."""
    if earlier.actions or earlier.tables or earlier.other_cautions or earlier.method:
        return False
    return _chart_layout(section) == _chart_layout(earlier)


def _chart_layout(section: Section) -> list[tuple[bool, bool]]:
    return [(chart.small, bool(chart.caption)) for chart in section.charts]


def show_chart(original: Chart, key: str, titled: bool, *, fills: bool = False) -> None:
    """Draw a chart as the user has edited it, with its caption, menu and downloads. It `fills` its container."""
    settings = current_settings().charts
    chart = edited(original, settings)
    if titled or chart.title != original.title:
        heading(chart.title)
    spec = with_datasets(chart.spec, _as_arrow(original))
    if is_presenting() and not chart.small:
        spec = spec | {"config": spec["config"] | LARGE_TYPE}
    if fills:
        spec = spec | {"autosize": {"type": "fit", "contains": "padding"}}
        del spec["height"]
        st.vega_lite_chart(spec=spec, width="stretch", height="stretch", alt=chart.title)
        note(chart.caption)
        return
    st.vega_lite_chart(spec=spec, width="stretch", alt=chart.title)
    hints = [chart.caption]
    if focus_of(original, settings):
        hints.append("Click the legend to shade another.")
    with takeaway(key, " ".join(hints).strip()):
        if not chart.small:
            edit_menu(original, key)
        picture = partial(pictures.captioned_svg, chart)
        download_links(key, chart.title, {"PNG": lambda: pictures.png(picture()), "SVG": picture})


@cached_on_owner
def _as_arrow(chart: Chart) -> dict[str, pa.Table]:
    """Streamlit would convert each frame at every click, and more slowly."""
    return {
        name: pa.table({column: pa.array(cells, from_pandas=True) for column, cells in frame.items()})
        for name, frame in chart.spec["datasets"].items()
    }
