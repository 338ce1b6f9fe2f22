"""The Data page's sidebar: other data, the grouping column, the failure modes, the unit of age and the filter."""

import datetime as dt

import streamlit as st

from survcore.analysis import Analysis
from survcore.reading import Reading
from survcore.reading.cells.numbers import convertible
from survcore.reading.layouts import LAYOUTS
from survcore.reading.result import ReadDetails, details_of
from survcore.ui.data.editing import bound
from survcore.ui.data.filtering import row_filter
from survcore.ui.intake import example_menu, uploader

_USUAL_UNITS = ("hours", "days", "weeks", "months", "years", "km", "miles", "cycles")
_MAX_MODES = 500


def data_controls(analysis: Analysis) -> None:
    reading, details = analysis.reading, details_of(analysis.reading)
    with st.sidebar:
        uploader("Open another file")
        example_menu()
        if reading.data is not None:
            _group(details)
            _modes(details)
            _unit(reading)
            _cut_off(reading)
            row_filter(details)


def _group(details: ReadDetails) -> None:
    assert details.table is not None
    mapping = details.mapping
    if "group-ages" in mapping["roles"].values():
        return
    free = [name for name in details.table.columns if mapping["roles"].get(name) in (None, "shipment", "shipped")]
    if names := list(dict.fromkeys([*free, *filter(None, [mapping["group"]])])):
        st.selectbox(
            "Group by",
            ["", *names],
            format_func=lambda name: name or "No groups",
            help="Every page then compares the groups.",
            **bound("group", mapping["group"]),
        )


def _modes(details: ReadDetails) -> None:
    chosen = details.mapping.get("modes", [])
    if len(details.modes) > 1 or chosen:
        st.multiselect(
            "Failure modes that count",
            list(dict.fromkeys([*details.modes[:_MAX_MODES], *chosen])),
            placeholder="All",
            help="A failure by any other mode becomes a suspension: the unit had not yet failed in these ways.",
            **bound("modes", chosen, lambda modes: modes or None),
        )


def _unit(reading: Reading) -> None:
    own = reading.mapping.get("file_unit", reading.unit)
    if reading.register is None:
        st.selectbox(
            "The file's ages are in",
            list(dict.fromkeys([*_USUAL_UNITS, *filter(None, [own])])),
            index=None,
            placeholder="Choose or type a unit",
            accept_new_options=True,
            help="It names the axes and figures. It changes no number.",
            **bound("file_unit", own or None, lambda unit: (unit or "").strip()),
        )
    if len(units := convertible(own)) > 1 and not LAYOUTS[reading.layout].fixed_unit:
        help = "Ages are converted. A year is 365.25 days, and a month is a twelfth of that."
        st.selectbox("Show ages in", units, help=help, **bound("unit", reading.unit))


def _cut_off(reading: Reading) -> None:
    if day := reading.mapping.get("cut_off"):
        st.date_input(
            "Cut-off date",
            min_value=dt.date(1902, 1, 1),
            max_value=dt.date(2099, 12, 31),
            format="YYYY-MM-DD",
            help="Units with no end date were still running on this day.",
            **bound("cut_off", dt.date.fromisoformat(day), lambda picked: picked and picked.isoformat()),
        )
