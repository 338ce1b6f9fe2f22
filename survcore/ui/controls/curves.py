"""The controls of the Survival curves page."""

import streamlit as st

from survcore.analysis import Analysis
from survcore.charts.axes import age_title
from survcore.nonparametric import needs_turnbull
from survcore.nonparametric.estimator_table import ESTIMATORS
from survcore.sections.curves import comparisons
from survcore.ui import widgets
from survcore.ui.frame import b_life_control
from survcore.ui.text import note


def curve_controls(analysis: Analysis) -> None:
    with st.container(horizontal=True, horizontal_alignment="distribute", key="controls-curves"):
        view = widgets.switch("curves.view", "View")
        if len(offered := comparisons(analysis)) > 1:
            widgets.switch("curves.compare", "Compare", options=offered)
    with st.sidebar:
        if view == "failure-rate":
            _rate_controls(analysis)
        else:
            _curve_controls(analysis)
        with widgets.folded("More choices", "curves-more") as is_open:
            if is_open:
                _more(analysis)


def _rate_controls(analysis: Analysis) -> None:
    widgets.number("curves.age", age_title(analysis.unit, "Failure rate at age"), "Type an age to read the rate there.")
    widgets.number(
        "curves.bandwidth",
        age_title(analysis.unit, "Bandwidth"),
        "How far either side of each age the rate is averaged. Wider is smoother, but flattens peaks.",
    )


def _curve_controls(analysis: Analysis) -> None:
    widgets.number("curves.age", age_title(analysis.unit, "Reliability at age"), "Type an age to read the curve there.")
    b_life_control()
    if needs_turnbull(analysis.shown):
        widgets.radio("curves.estimator", "Estimator", options={"turnbull": ESTIMATORS["turnbull"]})
        note("Only Turnbull's estimator takes failures found at inspections, or right-truncated data.")
    elif widgets.radio("curves.estimator", "Estimator") == "nelson-aalen":
        widgets.select("curves.variance", "Variance")
    with widgets.folded("Bounds and bands", "curves-bounds") as is_open:
        if is_open:
            _bounds(analysis)


def _bounds(analysis: Analysis) -> None:
    widgets.select("curves.interval", "Bounds", "They hold at each age taken alone: pointwise confidence intervals.")
    if widgets.select("curves.band", "Band", "It holds the whole curve at once: a simultaneous band.") != "none":
        widgets.select("curves.band_transform", "Band's transform")
        widgets.number("curves.band_start", age_title(analysis.unit, "Band from"), empty="first failure")
        widgets.number("curves.band_stop", age_title(analysis.unit, "Band to"), empty="last failure")


def shading_control() -> None:
    help = "Off, the bounds are read by hovering. Of three or more groups, one is shaded at a time."
    widgets.toggle("curves.shaded", "Shade the bounds", help, usual=True)


def _more(analysis: Analysis) -> None:
    shading_control()
    widgets.toggle("curves.log_age", "Logarithmic age axis", "Spreads out the early failures.")
    widgets.number(
        "curves.given",
        age_title(analysis.unit, "Given survival to"),
        "Count only units that reached this age: after burn-in, say, or where few were watched earlier.",
        empty="from new",
    )
    if analysis.settings.curves.view == "failure-rate":
        return
    widgets.number(
        "curves.mean_age",
        age_title(analysis.unit, "Mean life up to"),
        "The restricted mean: the area under the curve up to this age. By default, as far as every curve goes.",
    )
    if len(analysis.groups) > 1:
        widgets.select("curves.test", "Test between groups")
