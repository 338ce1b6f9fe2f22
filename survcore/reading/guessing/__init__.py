"""From headers and cells to each column's role. Where columns compete, or say nothing, the user is asked."""

from collections.abc import Collection

from survcore.reading.guessing.bounds import pair_bounds
from survcore.reading.guessing.claims import MAX_CHOICES, Claims
from survcore.reading.guessing.clocks import pair_dates, pair_periods, pick_clock, pick_origin
from survcore.reading.guessing.lists import lists_of_ages
from survcore.reading.guessing.nevada import long_nevada, wide_nevada
from survcore.reading.guessing.outcomes import ask_the_rest, pick_status
from survcore.reading.guessing.tallies import find_tallies, find_unnamed_count, pick_count
from survcore.reading.guessing.units import unit_roles
from survcore.reading.layouts import LAYOUTS
from survcore.reading.questions import ReadSession, quoted
from survcore.reading.roles.names import ROLES
from survcore.reading.roles.status_words import worded_share
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table

_SHAPES = (wide_nevada, long_nevada, lists_of_ages)
_STEPS = (
    pair_dates,
    pair_bounds,
    pair_periods,
    find_tallies,
    pick_clock,
    pick_origin,
    pick_status,
    pick_count,
    find_unnamed_count,
    ask_the_rest,
)


def guess_roles(table: Table, session: ReadSession) -> dict[str, str]:
    roles = _layout_roles(table, session)
    return roles | unit_roles(table, roles, session)


def _layout_roles(table: Table, session: ReadSession) -> dict[str, str]:
    for shape in _SHAPES:
        if roles := shape(table, session):
            return roles
    claims = Claims(table, session)
    for step in _STEPS:
        step(claims)
    roles = {
        _one(role, columns, session).name: role for role, columns in claims.of.items() if role in ROLES and columns
    }
    if not any(layout.fits(set(roles.values())) for layout in LAYOUTS.values()):
        return _bare_ages(table, roles, session)
    _note_repeats(table, roles, session)
    return {name: roles[name] for name in table.columns if name in roles}


def _one(role: str, columns: list[Column], session: ReadSession) -> Column:
    if len(columns) == 1 or role == "mode":
        return columns[0]
    options = [(column.name, column.name, column) for column in columns[:MAX_CHOICES]]
    return session.choose(f"{role}-column", f"Which column holds the {ROLES[role].label.lower()}?", options)


def _bare_ages(table: Table, roles: dict[str, str], session: ReadSession) -> dict[str, str]:
    """A question, and not a refusal, so that the roles can then be given by hand."""
    numeric = [column for column in table.columns.values() if column.kind == "number"] or table.columns.values()
    options = [(column.name, column.name, column.name) for column in numeric][:MAX_CHOICES]
    text = "These columns match no layout. Give each its role by hand, or say which holds the ages."
    return {name: role for name, role in roles.items() if role == "status"} | {
        session.choose("ages", text, options): "age"
    }


def _note_repeats(table: Table, roles: dict[str, str], session: ReadSession) -> None:
    """A repair history or a sensor log has many rows a unit."""
    names = (
        c for c in table.columns.values() if c.name not in roles and c.phrase.says("identifier") and c.kind != "empty"
    )
    if column := next((c for c in names if c.repeats and not c.phrase.says("group", "kind")), None):
        session.note(f"{quoted(column.name)} repeats, but each row used was taken as a separate life.")


def guess_group(table: Table, taken: Collection[str]) -> str:
    """The column likeliest to name groups that are meant to be compared, or ""."""
    free = [
        c for c in table.columns.values() if c.name not in taken and c.kind in ("text", "number") and c.n_distinct > 1
    ]
    free = [column for column in free if not column.phrase.says("other", "mode", "truncation", "censored", "status")]
    plain = [column for column in free if column.kind == "text" and not column.phrase.says("identifier", "remark")]
    candidates = [
        *(column for column in free if column.phrase.says("group") and (column.repeats or len(table) < 12)),
        *(column for column in free if column.phrase.says("kind") and column.repeats and column.n_distinct <= 12),
        *(column for column in free if column.phrase.says("stress") and column.repeats and column.n_distinct <= 8),
        *(
            column
            for column in plain
            if len(plain) == 1 and column.repeats and column.n_distinct <= 8 and not worded_share(column)
        ),
    ]
    return candidates[0].name if candidates else ""
