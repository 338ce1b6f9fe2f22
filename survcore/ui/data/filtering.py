"""The filter on rows: some of a column's values, or a range of its numbers or dates."""

import datetime as dt
from typing import Any

import streamlit as st

from survcore.life_data import BLANK
from survcore.reading.result import ReadDetails
from survcore.reading.table.columns import Column
from survcore.ui.data.editing import change
from survcore.ui.text import literal, note
from survcore.ui.widgets import folded, mirror

Conditions = dict[str, dict[str, Any]]

_MAX_VALUES = 1_000


def row_filter(details: ReadDetails) -> None:
    table = details.table
    assert table is not None
    conditions = {condition["column"]: condition for condition in details.mapping.get("filter", [])}
    with folded("Filter the rows (on)" if conditions else "Filter the rows", "filter") as is_open:
        if not is_open:
            return
        added = st.selectbox(
            "Filter by", ["", *table.columns], format_func=lambda name: name or "Choose a column", key="filter-by"
        )
        for name in dict.fromkeys([*conditions, *filter(None, [added])]):
            column, old = table.columns[name], conditions.get(name, {})
            by_range = "least" in old or (not old and column.kind in ("number", "date") and not column.values)
            (_range if by_range else _values)(column, conditions)
        if conditions:
            st.button("Keep every row", type="tertiary", on_click=lambda: change(filter=None))


def _store(conditions: Conditions, name: str, **condition: Any) -> None:
    kept = {other: old for other, old in conditions.items() if other != name}
    if any(value not in (None, []) for value in condition.values()):
        kept[name] = {"column": name, **condition}
    change(filter=list(kept.values()) or None)


def _values(column: Column, conditions: Conditions) -> None:
    chosen = conditions.get(column.name, {}).get("values", [])
    names = column.labels.categories
    st.multiselect(
        literal(f"{column.name} is"),
        list(dict.fromkeys([*sorted(names[:_MAX_VALUES]), *chosen])),
        format_func=lambda name: name or BLANK,
        placeholder="Anything",
        accept_new_options=len(names) > _MAX_VALUES,
        **mirror(f"filter-{column.name}", chosen, lambda values: _store(conditions, column.name, values=values)),
    )
    if len(names) > _MAX_VALUES:
        note(f"{_MAX_VALUES:,} of its {len(names):,} values are listed. Type any other.")


def _range(column: Column, conditions: Conditions) -> None:
    ends = {end: conditions.get(column.name, {}).get(end) for end in ("least", "most")}
    dated = column.kind == "date" or any(isinstance(end, str) for end in ends.values())
    for end, word in (("least", "from"), ("most", "up to")):

        def store(entered: Any, end: str = end) -> None:
            _store(conditions, column.name, **ends | {end: entered.isoformat() if dated and entered else entered})

        label, key, old = literal(f"{column.name} {word}"), f"filter-{column.name}-{end}", ends[end]
        if dated:
            shown = dt.date.fromisoformat(old) if isinstance(old, str) else None
            span: dict[str, Any] = {"min_value": dt.date(1902, 1, 1), "max_value": dt.date(2099, 12, 31)}
            st.date_input(label, None, format="YYYY-MM-DD", **span, **mirror(key, shown, store))
        else:
            st.number_input(label, value=None, format="%.10g", placeholder="any", **mirror(key, old, store))
