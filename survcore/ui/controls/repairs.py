"""The controls of the Repairs page."""

from collections.abc import Iterable, Mapping

import streamlit as st

from survcore.analysis import Analysis
from survcore.analysis.settings.repairs import SPLITS, VIEWS
from survcore.basics.choices import Option
from survcore.charts.axes import age_title
from survcore.errors import DataError
from survcore.reading.layouts.log_rows import RECORD_END
from survcore.reading.questions import BY_HAND
from survcore.reading.result import details_of
from survcore.repairable.repair_counts import MEASURES
from survcore.results.repairs.fleet import fleet_of, groups_of, log_of, measures_offered, splits_offered
from survcore.results.repairs.mean_curves import can_draw_laws, compared_groups
from survcore.results.repairs.ranked_totals import USUAL_TOTALS_ROWS
from survcore.results.repairs.repair_forecast import horizon_of
from survcore.results.repairs.systems import USUAL_TIMELINE_ROWS, views_offered
from survcore.ui import state, widgets
from survcore.ui.text import literal


def repair_controls(analysis: Analysis) -> None:
    """The view above the answer, and its choices in the sidebar. Totals have one view."""
    if analysis.reading.totals is not None:
        with st.sidebar:
            _rows_drawn(len(analysis.reading.totals), USUAL_TOTALS_ROWS)
        return
    with st.container(key="controls-repairs"):
        view = widgets.switch("repairs.view", "View", options=_only(VIEWS, views_offered(analysis)))
    with st.sidebar:
        if view in _CONTROLS:
            _CONTROLS[view](analysis)
        with widgets.folded("More choices", "repairs") as is_open:
            if is_open:
                _span_of_records(analysis)
                widgets.select("repairs.bounds", "Bounds and verdict")


def _span_of_records(analysis: Analysis) -> None:
    """The reader's question on when the records begin and end, if it came up, to be answered anew."""
    question = details_of(analysis.reading).considered.get(RECORD_END)
    if question is None:
        return
    labels = {choice.name: choice.label for choice in question.choices if choice.name != BY_HAND}
    given = analysis.reading.mapping.get("answers", {}).get(RECORD_END, next(iter(labels)))

    def answer(text: str | None) -> None:
        try:
            if text:
                state.set_mapping(question.answer(text))
        except DataError as error:
            state.tell(str(error))

    if len(labels) > 1 or given not in labels:
        st.radio(
            "The systems were watched",
            list(labels),
            index=None,
            format_func=lambda name: literal(labels[name]),
            help="Time that is wrongly taken as watched, or as not watched, changes every figure on this page.",
            **widgets.mirror("repairs-span", given if given in labels else None, answer),
        )
    if question.typed:
        typed = "" if given in labels else given.replace("-to-", " to ")
        st.text_input(literal(question.typed), **widgets.mirror("repairs-typed-span", typed, answer))


def _only(table: Mapping[str, Option], names: Iterable[str]) -> dict[str, Option]:
    return {name: table[name] for name in names}


def _trend(analysis: Analysis) -> None:
    if len(splits := splits_offered(analysis)) > 1:
        widgets.radio("repairs.split", "A curve for", options=_only(SPLITS, splits))
    if len(measures := measures_offered(analysis)) > 1:
        widgets.radio("repairs.measure", "Add up", options=_only(MEASURES, measures))
    if can_draw_laws(analysis):
        widgets.toggle("repairs.power_law", "Draw the power law", "To see whether it follows the steps.")
    groups, pair = groups_of(analysis), compared_groups(analysis)
    if pair and len(groups) > 2:
        names = {name: Option(name, "") for name in groups}
        widgets.select("repairs.first_group", "Compare", "The difference is drawn below.", options=names, usual=pair[0])
        del names[pair[0]]
        widgets.select("repairs.second_group", "With", options=names, usual=pair[1])


def _timeline(analysis: Analysis) -> None:
    if log_of(analysis).origin is not None:
        widgets.radio("repairs.clock", "Along")
    _rows_drawn(fleet_of(analysis).systems, USUAL_TIMELINE_ROWS)


def _rows_drawn(rows: int, usual: int) -> None:
    if rows > usual:
        widgets.number("repairs.rows", "Rows drawn", f"There are {rows:,}. More make a taller chart.", empty=str(usual))


def _growth(analysis: Analysis) -> None:
    help = "For a growth test: gives the time at which the MTBF will reach it."
    widgets.number("repairs.target_mtbf", age_title(analysis.unit, "Target MTBF"), help, empty="none")


def _forecast(analysis: Analysis) -> None:
    period, length, periods = horizon_of(analysis)
    if period:
        widgets.select("repairs.period", "Period", usual=period)
    else:
        help = "How far each system runs in one period."
        widgets.number("repairs.length", age_title(analysis.unit, "Length of a period"), help, empty=f"{length:g}")
    widgets.number("repairs.periods", "Periods ahead", "The further ahead, the less sure.", empty=str(periods))
    widgets.select("repairs.rate", "Forecast by")


_CONTROLS = {"trend": _trend, "timeline": _timeline, "growth": _growth, "forecast": _forecast}
