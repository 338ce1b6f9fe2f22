"""Rows that cannot be used. They are listed, and left out only if the user says so."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from survcore.basics.arrays import Ints
from survcore.basics.wording import counted, listed
from survcore.life_data import RowFault
from survcore.reading.cells.grid import Cells, distinct
from survcore.reading.questions import quoted


@dataclass(frozen=True, eq=False)
class Fault:
    """Rows, as the spreadsheet numbers them, whose cells in one column are wrong for one reason."""

    rows: Ints
    column: str
    letter: str
    cells: Cells
    reason: RowFault


def rows_named(rows: Ints | Sequence[int]) -> str:
    """Name rows, as in "row 7" or "rows 1 to 4 and 9"."""
    numbers = distinct(np.asarray(rows))
    breaks = np.flatnonzero(np.diff(numbers) > 1) + 1
    firsts, lasts = numbers[np.append(0, breaks)[:8]], numbers[np.append(breaks - 1, -1)[:8]]
    runs = [
        name
        for first, last in zip(firsts, lasts, strict=True)
        for name in ([f"{first} to {last}"] if last > first + 1 else map(str, range(first, last + 1)))
    ]
    more = np.count_nonzero(numbers > lasts[-1])
    if more:
        runs.append(f"{more:,} more")
    return f"{'rows' if numbers.size > 1 else 'row'} {listed(runs, 20)}"


def fault_list(faults: Sequence[Fault], part: slice) -> pd.DataFrame:
    """Give some of the faulty cells, in the order of the sheet."""
    rows = np.concatenate([fault.rows for fault in faults])
    wanted = np.sort(np.argsort(rows, kind="stable")[part])
    cells = []
    for fault in faults:
        own, wanted = wanted[wanted < fault.rows.size], wanted[wanted >= fault.rows.size] - fault.rows.size
        texts = zip(fault.rows[own].tolist(), fault.cells.take(own).texts(), strict=True)
        cells += [(row, f"{fault.letter}{row}", fault.column, text, str(fault.reason)) for row, text in texts]
    return pd.DataFrame(sorted(cells), columns=["row", "cell", "column", "text", "reason"])


def faulty_rows(faults: Sequence[Fault]) -> Ints:
    return distinct(np.concatenate([fault.rows for fault in faults]))


def count_faults(faults: Sequence[Fault]) -> str:
    """Word the number of faulty rows, as in "2 rows cannot be used."."""
    return f"{counted(faulty_rows(faults).size, 'row')} cannot be used."


def describe_faults(faults: Sequence[Fault]) -> str:
    """Word the first few faults, as in "Row 7, “Hours” (cell A7: “12O0”): it is not a number. Correct it."."""
    parts = [
        f"Row {cell.row}, {quoted(cell.column)} (cell {cell.cell}: "
        f"{quoted(cell.text) if cell.text.strip() else 'empty'}): {cell.reason}"
        for cell in fault_list(faults, slice(3)).itertuples()
    ]
    return " ".join(parts)
