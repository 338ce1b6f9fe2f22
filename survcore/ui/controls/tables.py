"""The controls of the Life tables page."""

import datetime as dt
from functools import partial
from typing import Any

import streamlit as st

from survcore.analysis import Analysis
from survcore.charts.axes import age_title
from survcore.errors import DataError
from survcore.nonparametric import needs_turnbull
from survcore.results.life_tables import rate_units, suited_kind
from survcore.results.period_tables import windows_of
from survcore.tables.windows import EARLIEST, LATEST, Window
from survcore.ui import widgets
from survcore.ui.controls.curves import shading_control


def table_controls(analysis: Analysis) -> None:
    """The kind of table and its view above the answer, and the rest in the sidebar."""
    with st.container(horizontal=True, horizontal_alignment="distribute", key="controls-tables"):
        kind = widgets.switch("tables.kind", "Kind of table", usual=suited_kind(analysis))
        actuarial = kind == "actuarial" and analysis.reading.period_counts is None
        if actuarial:
            widgets.switch("tables.view", "Chart")
    with st.sidebar:
        if actuarial:
            _actuarial(analysis)
        elif kind == "period" and analysis.reading.period_counts is not None:
            _counts(analysis)
        elif kind == "period" and analysis.reading.register is not None:
            _register(analysis)
        elif kind == "warranty" and analysis.reading.shipments is not None:
            shading_control()


def _actuarial(analysis: Analysis) -> None:
    _spacing(analysis, "Intervals")
    widgets.select(
        "tables.rate_unit", "Unit of the failure rate", "FIT needs ages in hours.", options=rate_units(analysis.unit)
    )
    if analysis.settings.tables.view == "reliability" and not needs_turnbull(analysis.data):
        widgets.toggle(
            "tables.rounded_up",
            "Show what grouping costs",
            "Adds Kaplan-Meier from ages rounded up to the interval's end, as if only the interval had been recorded.",
        )
    with widgets.folded("More choices", "tables") as is_open:
        if is_open:
            _ends(analysis, "interval")
            widgets.select("tables.closed", "Intervals are closed")
            widgets.select("tables.exposure", "A withdrawn unit counts for")
            shading_control()


def _spacing(analysis: Analysis, label: str) -> None:
    spacing = widgets.select("tables.spacing", label, explain=False)
    if spacing == "width":
        widgets.number("tables.width", age_title(analysis.unit, "Width"), "Narrow shows more; wide is steadier.")
    if spacing == "number":
        widgets.number("tables.number", f"Number of {label.lower()}", "With few failures, few are steadier.")
    if spacing == "breaks":
        help = "The ages at which one ends and the next starts. The last is open."
        widgets.numbers("tables.breaks", age_title(analysis.unit, "Breaks"), help, empty="100; 500; 2,000")


def _ends(analysis: Analysis, noun: str) -> None:
    first, last = (age_title(analysis.unit, label) for label in (f"First {noun} starts at", "Open from"))
    widgets.number("tables.start", first, "The table then holds for the units that reach this age.")
    widgets.number("tables.open_from", last, f"All later ages go into one open last {noun}.")


def _closing() -> None:
    widgets.select("tables.closing", "In the last, open band")


def _counts(analysis: Analysis) -> None:
    _closing()
    widgets.number(
        "tables.period",
        age_title(analysis.unit, "Length of the period"),
        "For how long the units at risk were watched. Give it if one year's counts are in bands of five years, say.",
        empty="each band's width",
    )
    shading_control()


def _register(analysis: Analysis) -> None:
    chosen: Window | None
    other: Window | None
    try:
        windows = windows_of(analysis)
        chosen, other = windows.chosen, windows.other
    except DataError:  # the section names the fault, and empty boxes let it be mended
        chosen = other = None
    _window("", "Window", chosen)
    if widgets.toggle("tables.compare", "Compare two windows", "Is this year worse than last?"):
        _window("other_", "Other window", other)
    _spacing(analysis, "Age bands")
    with widgets.folded("More choices", "tables") as is_open:
        if is_open:
            _ends(analysis, "band")
            _closing()
            shading_control()


def _window(prefix: str, label: str, window: Window | None) -> None:
    for end, word in (("first", "from"), ("last", "to")):
        store = partial(_move, prefix, end, window)
        st.date_input(
            f"{label} {word}",
            value=None,
            min_value=EARLIEST,
            max_value=LATEST,
            format="YYYY-MM-DD",
            **widgets.mirror(f"tables.{prefix}{end}_day", getattr(window, end, None), store),
        )


def _move(prefix: str, end: str, window: Window | None, day: dt.date | None) -> None:
    """The other end stays as it is shown, unless it has been passed: then it follows, a year away."""
    days: dict[str, Any] = vars(window) | {end: day} if window and day else {end: day}
    if len(days) == 2 and days["last"] < days["first"]:
        days = {end: day}
    for name in ("first", "last"):
        widgets.change(f"tables.{prefix}{name}_day", str(days.get(name) or ""))
