"""A name that is written once, above or beside the first of its rows, stands for them all."""

from dataclasses import replace

import numpy as np

from survcore.basics.arrays import Flags
from survcore.reading.faults import rows_named
from survcore.reading.questions import ReadSession, quoted, slug
from survcore.reading.roles.conditions import CROSSED, guess_group, is_stress
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table

_FIRST_ROWS = 400


def filled_down(table: Table, roles: dict[str, str], session: ReadSession) -> Table:
    """Fill names down. Where the sheet leaves doubt, only a column that groups or filters the rows is asked about."""
    systems = [name for name, role in roles.items() if role == "system"]
    chosen = {
        *session.get("group", "").split(CROSSED),
        session.get("group"),
        *systems,
        *(condition["column"] for condition in session.get("filter", [])),
    }
    filled = {
        name: _filled(column)
        for place, (name, column) in enumerate(table.columns.items())
        if (name not in roles or name in systems)
        and (name in chosen or place == 0 or column.phrase.says("group", "kind", "stress"))
        and _names_blocks(column)
    }
    if filled and session.get("group") is None:
        chosen.add(guess_group(replace(table, columns=table.columns | filled), roles))
        chosen.update(name for name, column in filled.items() if is_stress(column))
    columns, headings = dict(table.columns), np.zeros(len(table) if filled else 0, bool)
    for name, column in filled.items():
        is_named = ~table.columns[name].cells.is_empty()
        is_heading = is_named & _have_no_data(table, [used for used in roles if used != name])
        is_settled = np.array_equal(is_heading, is_named) or _are_set_apart(table, is_named)
        if is_settled or (name in chosen and _user_agrees(column, session)):
            session.note("filled-down", f"Each empty cell under {quoted(name)} was given the name above it.")
            columns[name], headings = column, headings | is_heading
    table = replace(table, columns=columns) if filled else table
    if not headings.any() or headings.all():
        return table
    session.note(
        "skipped-rows", f"Skipped {rows_named(table.rows[headings])}, as headings, which name the rows beneath them."
    )
    return table.take(~headings)


def _names_blocks(column: Column) -> bool:
    """Test whether each name is written once, above gaps. Names that are merely missing here and there repeat."""
    if column.kind == "empty" or column.filled_share > 0.7:
        return False
    texts = [text.strip() for text in column.cells.take(slice(_FIRST_ROWS)).texts()]
    names = np.array([text for text in texts if text])
    has_gaps = bool(texts[0]) and names.size <= 0.7 * len(texts)
    return has_gaps and bool(np.count_nonzero(names[1:] == names[:-1]) <= 0.2 * names.size)


def _filled(column: Column) -> Column:
    places = np.arange(len(column.cells))
    return column.take(np.maximum.accumulate(np.where(column.cells.is_empty(), 0, places)))


def _have_no_data(table: Table, used: list[str]) -> Flags:
    return np.all([np.ones(len(table), bool), *(table.column(name).cells.is_empty() for name in used)], axis=0)


def _are_set_apart(table: Table, is_named: Flags) -> bool:
    """Test whether the names come just where a subtotal or an empty row has ended a block."""
    return bool(is_named[1:].any()) and np.array_equal(np.diff(table.rows) > 1, is_named[1:])


def _user_agrees(column: Column, session: ReadSession) -> bool:
    text = f"What does an empty cell mean under {quoted(column.name)}?"
    labels = {"above": "The same as the name above it", "unknown": "It is not known"}
    return session.ask(f"blank-{slug(column.name)}", text, labels) == "above"
