"""What a layout is: how to recognise it, which roles it takes, and how to build its data."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from survcore.basics.choices import Option
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.roles.draft import MARGIN, Draft

Built = TypeVar("Built")

SURE, DOUBTFUL = 2 * MARGIN, MARGIN / 4
"""Evidence that settles a choice between layouts, and evidence that only puts one first in the question."""


@dataclass(frozen=True)
class Layout(Option, Generic[Built]):
    """One way in which a table holds data.

    Attributes
    ----------
    needs, takes
        Roles, separated by spaces. The layout fits if all those of one entry of `needs` are there, and no others but
        those of `takes`. The roles of `repeatable` may be given to several columns.
    detect
        Gives a draft its roles and its score, or raises `DoesNotFit`.
    build
        Makes the data from a sheet whose columns have roles.
    holds
        What a row is: "lives", "repairs" or "totals".
    parts
        Splits lists that stand side by side into sheets of their own.
    evidence
        Where several layouts take the same roles, how far the numbers speak for this one.
    """

    needs: tuple[str, ...]
    takes: str
    detect: Callable[[Draft], None]
    build: Callable[[Sheet], Built]
    holds: str = "lives"
    repeatable: str = ""
    parts: Callable[[Sheet], list[Sheet]] = lambda sheet: [sheet]
    evidence: Callable[[Sheet], float] = lambda sheet: 0.0
    fixed_unit: bool = False

    @property
    def roles(self) -> set[str]:
        """Every role that it needs or takes."""
        return set(" ".join([*self.needs, self.takes]).split())

    def fits(self, roles: set[str]) -> bool:
        return roles <= self.roles and any(roles.issuperset(needed.split()) for needed in self.needs)
