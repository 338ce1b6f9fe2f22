"""One whole reading of a table while a layout puts it together: the roles given so far, and their score.

Where a layout could go several ways it calls `Draft.choose`. The search in `guessing.py` runs it again for each way.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from survcore.basics.cache import cached_on_owner
from survcore.reading.questions import choice_names
from survcore.reading.roles.names import ROLES
from survcore.reading.roles.scores import OTHER, UNEXPLAINED, guess_role, role_scores
from survcore.reading.roles.traits import kind_of_values
from survcore.reading.table.columns import Column
from survcore.reading.table.side_tables import summary_beside
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.words import ELEMENTS

Value = TypeVar("Value", covariant=True)

MARGIN = 2.0
"""A reading that scores within this of the best, and would give other data, is asked about."""
MAX_CHOICES = 12
_ALWAYS_SCORED = 200


class DoesNotFit(Exception):
    """The table breaks an invariant of the layout."""


@dataclass(frozen=True)
class Branch(Generic[Value]):
    """One way to go on. `name` is that of its choice, and `score` what taking it adds to the reading's."""

    name: str
    label: str
    value: Value
    score: float = 0.0


@dataclass(frozen=True)
class Decision:
    """How a reading answers a question. `otherwise` is the answer of every reading that does not mention it."""

    text: str
    choice: str
    label: str
    alternatives: tuple[str, ...] = ()
    otherwise: tuple[str, str] | None = None


class Draft:
    """`score` ranks readings that agree on what a row is. `row_evidence` says how sure it is that a row is that.

    Lives under a header that names an age have a `row_evidence` of 0. `answers` are the user's; `choices` are
    those and the branches that the search is trying.
    """

    def __init__(self, table: Table, answers: Mapping[str, str], choices: Mapping[str, str]) -> None:
        self.table, self.answers, self._choices = table, answers, choices
        self.roles: dict[str, str] = {}
        self.decisions: dict[str, Decision] = {}
        self.score = self.row_evidence = 0.0
        self._by_role, self._kinds = _columns_by_role(table), _kinds(table)

    def named(self, *roles: str) -> list[Column]:
        """List the unused columns whose likeliest role is one of these."""
        return [column for role in roles for column in self._by_role.get(role, ()) if column.name not in self.roles]

    def unexplained(self, kind: str) -> list[Column]:
        """List the unused columns of this kind that give no sign of what they hold."""
        return [column for column in self.named(UNEXPLAINED) if self._kinds[column] == kind]

    def unused(self, *kinds: str) -> list[Column]:
        """List the unused columns of these kinds, in the table's order."""
        return [column for column, kind in self._kinds.items() if kind in kinds and column.name not in self.roles]

    def has(self, *roles: str) -> bool:
        return any(role in roles for role in self.roles.values())

    def column(self, role: str) -> Column:
        return next(self.table.columns[name] for name, own in self.roles.items() if own == role)

    def assign(self, column: Column, role: str, score: float | None = None) -> None:
        """Give the column a role, and add its score for that role, or the score given."""
        self.roles[column.name] = role
        self.score += role_scores(column).get(role, 0.0) if score is None else score

    def assign_named(self, *roles: str) -> None:
        """Give each of these roles to the column that is named for it, if there is one."""
        for role in roles:
            if columns := self.named(role):
                self.assign(columns[0] if role == "mode" else self.pick(role, columns), role)

    def require(self, invariant: object) -> None:
        if not invariant:
            raise DoesNotFit

    def choose(self, question: str, text: str, branches: Sequence[Branch[Value]]) -> Value:
        """Take the branch that the user or the search has chosen, or else the one with the highest score."""
        self.require(branches)
        answered = [branch for branch in branches if branch.name == self._choices.get(question)]
        taken = answered[0] if answered else max(branches, key=lambda branch: branch.score)
        others = () if answered else tuple(branch.name for branch in branches if branch is not taken)
        self.decisions[question] = Decision(text, taken.name, taken.label, others)
        self.score += taken.score
        return taken.value

    def pick(self, role: str, columns: Sequence[Column]) -> Column:
        """Choose one of the columns that suit a role equally well."""
        if len(columns) == 1:
            return columns[0]
        text = f"Which column holds the {ROLES[role].label.lower()}?"
        return self.choose(f"{role}-column", text, column_branches(dict.fromkeys(columns, 0.0)))

    def declare(
        self, question: str, text: str, choice: tuple[str, str], otherwise: tuple[str, str] | None = None
    ) -> None:
        """Say how this reading answers a question on which another layout differs. A choice is a name and a label."""
        self.decisions[question] = Decision(text, *choice, otherwise=otherwise)


def column_branches(scores: Mapping[Column, float]) -> list[Branch[Column]]:
    """Make a branch for each of the best columns."""
    columns = sorted(scores, key=lambda column: -scores[column])[:MAX_CHOICES]
    names = choice_names(column.name for column in columns)
    return [Branch(name, column.name, column, scores[column]) for name, column in zip(names, columns, strict=True)]


@cached_on_owner
def _contenders(table: Table) -> list[Column]:
    """List the columns that could win a role.

    If headers name both the ages and the status, a wide table's far columns cannot, unless their headers are known.
    """
    columns = list(table.columns.values())
    if len(columns) <= _ALWAYS_SCORED:
        return columns
    kept = columns[:_ALWAYS_SCORED] + [column for column in columns[_ALWAYS_SCORED:] if column.phrase.ideas]
    named = {guess_role(column) for column in kept if column.phrase.ideas}
    return kept if {"age", "status"} <= named else columns


@cached_on_owner
def _columns_by_role(table: Table) -> dict[str, list[Column]]:
    unused = {*_chemistry(table), *summary_beside(table)}
    by_role: dict[str, list[Column]] = {}
    for column in _contenders(table):
        by_role.setdefault(OTHER if column in unused else guess_role(column), []).append(column)
    return by_role


@cached_on_owner
def _kinds(table: Table) -> dict[Column, str]:
    return {column: kind_of_values(column) for column in _contenders(table)}


def _chemistry(table: Table) -> list[Column]:
    """Find the columns headed by the symbols of elements. Among those, "N" is no count and "C" no status."""
    symbols = ELEMENTS.split()
    columns = [column for column in table.columns.values() if column.header in symbols and column.kind == "number"]
    is_alloy = len(columns) > 3 or (len(columns) > 1 and any(len(column.header) == 2 for column in columns))
    return columns if is_alloy and len(columns) < len(table.columns) else []
