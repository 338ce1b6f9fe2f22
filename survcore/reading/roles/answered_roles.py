"""Roles that the user has given, by an answer, to columns that the best reading leaves unused."""

from survcore.reading.questions import ReadSession
from survcore.reading.roles.count_columns import role_question
from survcore.reading.roles.names import ROLES
from survcore.reading.table.table import Table

_DISPLACED = {"failed": {"count": "at-risk"}, "lower": {"age": "upper"}, "upper": {"age": "lower"}}
"""How a new role changes the meaning of those already given."""


def with_answered_roles(roles: dict[str, str], table: Table, session: ReadSession) -> dict[str, str]:
    """Add the role that an answer names for an unused column, though the question is not one that would be asked."""
    for name, column in table.columns.items():
        question, text = role_question(column)
        role = session.answers.get(question, "")
        if name in roles or role not in ROLES or role in roles.values():
            continue
        session.assume(question, text, {role: ROLES[role].label})
        displaced = _DISPLACED.get(role, {})
        roles = {other: displaced.get(own, own) for other, own in roles.items()} | {name: role}
    return roles
