"""The Data page's sidebar: other data, the groups, modes and stresses, the unit of age, the warranty and the filter."""

import datetime as dt

import streamlit as st

from survcore.analysis import Analysis
from survcore.reading import Reading
from survcore.reading.cells.numbers import conversion, convertible
from survcore.reading.grouping import columns_that_group_systems
from survcore.reading.layouts import LAYOUTS
from survcore.reading.layouts.warranty_end import WARRANTY_END
from survcore.reading.mapping import changed
from survcore.reading.questions import with_answer
from survcore.reading.result import ReadDetails, details_of
from survcore.reading.roles.conditions import CROSSED
from survcore.ui import state
from survcore.ui.data.editing import bound, change
from survcore.ui.data.filtering import row_filter
from survcore.ui.text import literal
from survcore.ui.widgets import folded, mirror

_USUAL_UNITS = ("hours", "days", "weeks", "months", "years", "km", "miles", "cycles")
_MAX_MODES = 500


def data_controls(analysis: Analysis) -> None:
    reading, details = analysis.reading, details_of(analysis.reading)
    with st.sidebar:
        if not reading.questions:
            _group(reading)
            _modes(details)
            _unit(reading)
            _cut_off(reading)
            _stresses(reading)
            _end_age(reading)
            row_filter(details)
            _answers(details)


def _free_columns(details: ReadDetails, *roles: str) -> list[str]:
    """List the columns that have no role, or one of these."""
    assert details.table is not None
    return [name for name in details.table.columns if details.mapping["roles"].get(name) in (None, *roles)]


def _group(reading: Reading) -> None:
    details = details_of(reading)
    mapping = details.mapping
    if details.table is None or "group-ages" in mapping["roles"].values():
        return
    if reading.holds == "lives":
        names = _free_columns(details, "shipment", "shipped")
    else:
        names = [column.name for column in columns_that_group_systems(details.table, mapping["roles"])]
    conditions = CROSSED.join(mapping.get("stresses", []))
    if names := list(
        dict.fromkeys(filter(None, [conditions if CROSSED in conditions else "", *names, mapping["group"]]))
    ):
        st.selectbox(
            "Group by",
            ["", *names],
            format_func=lambda name: name or "No groups",
            help="Every page then compares the groups.",
            **bound("group", mapping["group"]),
        )


def _stresses(reading: Reading) -> None:
    details = details_of(reading)
    chosen, names = details.mapping.get("stresses", []), _free_columns(details)
    if reading.holds != "lives" or not names or "group-ages" in details.mapping["roles"].values():
        return
    with folded(f"Stresses ({len(chosen)})" if chosen else "Stresses", "stresses") as is_open:
        if is_open:
            st.multiselect(
                "Columns that are stresses",
                list(dict.fromkeys([*chosen, *names])),
                placeholder="None",
                help="Test conditions, such as temperature or voltage. The Stress page fits life against them.",
                **bound("stresses", chosen),
            )


def _end_age(reading: Reading) -> None:
    """Draw the age past which failures are not recorded. The mapping keeps it in the file's own unit."""
    if reading.holds == "totals":
        return
    factor = conversion(reading.mapping.get("file_unit", "days"), reading.unit)
    with folded("End of warranty (on)" if reading.end_age else "End of warranty", "end-age") as is_open:
        if is_open:
            st.number_input(
                literal(
                    f"Failures are recorded up to age ({reading.unit})"
                    if reading.unit
                    else "Failures are recorded up to age"
                ),
                min_value=0.0,
                value=None,
                format="%.10g",
                placeholder="any age",
                help="Set it if failures stop being reported at some age. Units that ran longer are suspended there.",
                **mirror("mapping.end_age", reading.end_age, lambda age: _set_end_age(age / factor if age else None)),
            )


def _set_end_age(age: float | None) -> None:
    """Set or clear the end. Either way, that answers the question of whether a warranty ends."""
    if analysis := state.held_analysis():
        state.set_mapping(with_answer(changed(analysis.reading.mapping, end_age=age), WARRANTY_END, "no-returns"))


def _answers(details: ReadDetails) -> None:
    """Offer to ask the answered questions again."""
    if details.mapping.get("answers"):
        help = "Forget your answers about this file. Its sheet, corrections and filter are kept."
        st.button("Answer the questions again", type="tertiary", help=help, on_click=_forget_answers)


def _forget_answers() -> None:
    change(roles=None, group=None, cut_off=None)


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
    if "file_unit" in reading.mapping:  # ages that come from dates have no unit of their own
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
