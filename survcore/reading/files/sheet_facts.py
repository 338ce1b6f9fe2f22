"""What a workbook says of a sheet and calamine does not pass on."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

Errors: TypeAlias = dict[tuple[int, int], str]
"""Each error's text by its row and column, counted from 0."""


class Merge(NamedTuple):
    """Cells merged down a column, counted from 0. `bottom` is the last of them."""

    top: int
    bottom: int
    column: int


@dataclass
class SheetFacts:
    """calamine gives a formula's error as an empty cell, which could mean "still running", so `errors` has its text.

    `hidden_rows` are counted from 0. `stray_cells` is the number of cells that were taken out before calamine saw them.
    """

    errors: Errors = field(default_factory=dict)
    hidden_rows: list[int] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    stray_cells: int = 0
