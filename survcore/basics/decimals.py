"""One number of decimals down a column of a table."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_high

_NUMERAL = re.compile(r"[-−]?(?P<whole>\d[\d,]*)(?:\.(?P<decimals>\d+))?(?P<percent>%?)")
_LONG_COLUMN = 6  # rows
_MAX_DIGITS, _MAX_DIGITS_OF_ESTIMATE = 6, 5
"""The most that the largest number in a column may run to, for the sake of even decimals."""
_ROUNDED_DIGITS = 4
"""A text with more significant digits than this, such as a parameter's, was meant to keep them."""


@dataclass(frozen=True)
class _Cell:
    """A number in a column: its row, its value in the unit shown, and what its text shows of it."""

    row: int
    value: float
    decimals: int
    digits: int
    is_exact: bool
    suffix: str


def with_even_decimals(values: Sequence[object], texts: Sequence[str]) -> list[str]:
    """The texts of a column's values, with those that are plain numbers or percentages given the same decimals.

    Other texts, such as "not reached", stay. Where the values are too unlike in size, parameters stay as they are,
    and estimates take the decimals of the largest, except for the small ones that need more.
    """
    parsed = (_cell(row, value, text) for row, (value, text) in enumerate(zip(values, texts, strict=True)))
    cells = [cell for cell in parsed if cell]
    evened = list(texts)
    if len({cell.suffix for cell in cells}) != 1:
        return evened
    decimals, cells = (_decimals_of_percentages(cells), cells) if cells[0].suffix else _decimals_of_numbers(cells)
    for cell in cells:
        if cell.decimals != decimals:
            minus = "−" if texts[cell.row].startswith("−") else "-"
            evened[cell.row] = _text(cell, decimals).replace("-", minus)
    return evened


def _text(cell: _Cell, decimals: int) -> str:
    """The cell to so many decimals. A percentage that would round to 0% or 100% reads "<0.01%" or ">99.99%"."""
    step, rounded = 10.0**-decimals, round(cell.value, decimals)
    if cell.suffix and rounded == 0 and cell.value > 0:
        return f"<{step:.{decimals}f}%"
    if cell.suffix and rounded == 100 and cell.value < 100 and cell.decimals:
        return f">{100 - step:.{decimals}f}%"
    return f"{cell.value:,.{decimals}f}{cell.suffix}"


def _cell(row: int, value: object, text: str) -> _Cell | None:
    """None unless the text is a rounding of the value."""
    match = _NUMERAL.fullmatch(text)
    if match is None or isinstance(value, bool) or not isinstance(value, int | float):
        return None
    value = 100 * value if match["percent"] else value
    shown = float(text.replace(",", "").replace("−", "-").rstrip("%"))
    if not math.isclose(shown, value, rel_tol=0.05):
        return None
    decimals = match["decimals"] or ""
    digits = len((match["whole"].replace(",", "") + decimals).strip("0"))
    return _Cell(row, value + 0.0, len(decimals), digits, math.isclose(shown, value, rel_tol=1e-12), match["percent"])


def _decimals_of_percentages(cells: Sequence[_Cell]) -> int:
    """The usual number among the cells, so that a few at the very ends do not give every other one their decimals."""
    needed = max(cell.decimals for cell in cells)
    if any(10 <= abs(cell.value) <= 90 for cell in cells):
        return min(needed, 2)
    usual = median_high([cell.decimals for cell in cells if cell.value not in (0, 100)] or [0])
    return min(needed, max(usual, 2))


def _decimals_of_numbers(cells: list[_Cell]) -> tuple[int, list[_Cell]]:
    """The decimals for a column of plain numbers, and the cells that take them."""
    largest = max(abs(cell.value) for cell in cells)
    are_estimates = sum(not cell.is_exact for cell in cells) > len(cells) / 2
    is_long = are_estimates and len(cells) >= _LONG_COLUMN
    needs = {cell: _decimals_of_estimate(cell, largest) if is_long else cell.decimals for cell in cells}
    decimals = max(needs.values())
    if not decimals:
        return 0, cells
    digits_of_largest = decimals + len(str(int(largest)))
    are_rounded = are_estimates and all(cell.digits <= 3 for cell in cells if not cell.is_exact)
    if are_rounded and largest >= 1 and digits_of_largest > _MAX_DIGITS_OF_ESTIMATE:
        decimals = _decimals_to_show(largest, _ROUNDED_DIGITS)
        return decimals, [cell for cell in cells if needs[cell] <= decimals]
    return decimals, cells if digits_of_largest <= _MAX_DIGITS else []


def _decimals_to_show(value: float, digits: int) -> int:
    """The decimals that show so many significant digits of the value."""
    return max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0


def _decimals_of_estimate(cell: _Cell, largest: float) -> int:
    """Those that it has, but only for three digits if it is exact by chance, and for two if the largest dwarfs it."""
    size = abs(cell.value)
    if not size or (cell.digits > _ROUNDED_DIGITS and not cell.is_exact):
        return cell.decimals
    if size < min(99, largest / 30):
        digits = 2
    elif cell.is_exact:
        digits = 3
    else:
        return cell.decimals
    return min(cell.decimals, _decimals_to_show(size, digits))
