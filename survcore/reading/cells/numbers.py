"""Numbers as people write them: "1.234,5", "1,200 h", "1200+", "<50", "100-200", "12:30:00"."""

import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from survcore.basics.arrays import Floats, Ints
from survcore.reading.cells.grid import Cells, sample_rows, to_flags, without_blanks
from survcore.reading.vocabulary.phrases import fold, is_missing, tidy, understand, unit_named

DAYS = {
    "seconds": 1 / 86400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1.0,
    "weeks": 7.0,
    "months": 365.25 / 12,
    "years": 365.25,
}
"""How many days each unit of time has."""
_KM = {"km": 1.0, "miles": 1.609344}
_NUMBER = {
    mark: rf"-?(?:(?:[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|[1-9]\d?(?:{other_re}\d\d)+{other_re}\d{{3}}|\d+)"
    rf"(?:{mark_re}\d*)?|{mark_re}\d+)(?:[eE][-+]?\d+)?"
    for mark, mark_re, other, other_re in ((".", r"\.", ",", ","), (",", ",", ".", r"\."))
}
_BETWEEN = r"\s*(?:-+\s*<?|–|—|~|〜|\.\.+|to|bis|à|a|até|至|到)\s*"
_AFFIXES = re.compile(r"([^\d.,-]*)-?\d(?:[\d.,'’ ]*\d)?(\D*)")
_MAX_AFFIXES = 6


class Mark(IntEnum):
    """What a cell says besides its number."""

    PLAIN = 0
    SUSPENDED = 1
    FAILED = 2
    BEFORE = 3
    RANGE = 4
    BLANK = 5
    UNREADABLE = 6


@dataclass(frozen=True)
class Cell:
    """One cell's number, with its mark and its unit. `end` is the second number of a range."""

    mark: Mark
    value: float = math.nan
    end: float = math.nan
    unit: str = ""

    @property
    def is_value(self) -> bool:
        return self.mark < Mark.BLANK


@dataclass(frozen=True)
class Numbers:
    """A column's numbers, all in one unit. `end` is the second number of a range."""

    value: Floats
    mark: NDArray[np.int8]
    end: Floats
    unit: str = ""
    converted: bool = False


@lru_cache(maxsize=16384)
def parse_cell(text: str, decimal: str) -> Cell:
    """Parse one cell, under this decimal mark."""
    if is_missing(text):
        return Cell(Mark.BLANK)
    text = unicodedata.normalize("NFKC", tidy(text)).replace("−", "-").removeprefix("'").removeprefix("+")
    if infinite := re.fullmatch(r"(-?)(?:inf|infinity|∞)", text.lower()):
        return Cell(Mark.PLAIN, -math.inf if infinite[1] else math.inf)
    if len(text) > 60:
        return Cell(Mark.UNREADABLE)
    return _single(text, decimal) or _range(text, decimal) or _duration(text, decimal) or Cell(Mark.UNREADABLE)


def _to_float(digits: str, decimal: str) -> float:
    return float(re.sub(rf"[^-+\deE{decimal}]", "", digits).replace(",", "."))


def _single(text: str, decimal: str) -> Cell | None:
    """Parse one number, with any unit and any mark such as "+" or "<"."""
    match = re.fullmatch(rf"(>=?|≥|<=?|≤|)\s*({_NUMBER[decimal]})\s*(\D*)", text)
    if not match:
        return None
    sign, digits, words = match.groups()
    value, mark = (
        _to_float(digits, decimal),
        Mark.BEFORE if sign[:1] in ("<", "≤") else Mark.SUSPENDED if sign else None,
    )
    if re.match(r"[kK]\b", words):
        value, words = 1000 * value, words[1:]
    unit = ""
    parts = [words.strip()] if _outcome(words) else re.findall(r"[+*]|[^\s+*()]+", words)
    for word in parts:
        if word != "S" and not unit and unit_named(word):
            unit = unit_named(word)
        elif _outcome(word) and mark in (None, _outcome(word)):
            mark = _outcome(word)
        else:
            return None
    return Cell(mark or Mark.PLAIN, value, unit=unit) if math.isfinite(value) else None


def _outcome(word: str) -> Mark | None:
    """Read a word after a number as a mark of failure or suspension, or return None."""
    word, phrase = word.strip("() "), understand(word)
    if word.startswith(("=", ":")):  # a legend, as in "0 = failed"
        return None
    if word in ("+", "*", "S", "C", "c") or phrase.says_only("suspended", "running", "censored"):
        return Mark.SUSPENDED
    if fold(word) in ("and over", "or more", "and older", "and above", "und mehr", "et plus", "o mas", "以上"):
        return Mark.SUSPENDED
    return Mark.FAILED if word in ("F", "f") or phrase.says_only("failed") else None


def _range(text: str, decimal: str) -> Cell | None:
    """Parse a range such as "100-200" or "(100, 200]"."""
    number = _NUMBER[decimal].removeprefix("-?")
    match = re.fullmatch(rf"({number}){_BETWEEN}({number})\s*(\D*)", text) or re.fullmatch(
        rf"[\[(\]]\s*(-inf|{_NUMBER[decimal] if ';' in text else r'[0-9.]+'})\s*[,; ]\s*(inf|∞|{number})\s*[\])\[]()",
        text,
        re.IGNORECASE,
    )
    if not match or (match[3] and not unit_named(match[3])):
        return None
    try:
        start, end = (
            float(part.replace("∞", "inf")) if part[-1] in "fF∞" else _to_float(part, decimal)
            for part in match.groups()[:2]
        )
    except ValueError:
        return None
    return Cell(Mark.RANGE, start, end, unit_named(match[3]) if match[3] else "") if start <= end else None


def _duration(text: str, decimal: str) -> Cell | None:
    """Parse a length of time into hours: "36:15", "2 days 04:30:00", "1d 4h" or "P1DT4H"."""
    mark, text = Mark.SUSPENDED if text[-1:] == "+" or text[:1] == ">" else Mark.PLAIN, text.strip("+> ")
    if re.fullmatch(r"P(\d+D)?(T[\d.HMS]+)?", text):
        text = text[1:].replace("T", " ").replace("M", "min").lower()
    hours = 0.0
    if clock := re.search(r"(?:^|(?<=[\s,]))(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?$", text):
        hours = int(clock[1]) + int(clock[2]) / 60 + float((clock[3] or "0").replace(",", ".")) / 3600
        text = text[: clock.start()]
    part = rf"(\d+(?:[{decimal}]\d+)?)\s*([^\W\d]+)[\s,]*"
    parts = re.findall(part, text)
    if re.sub(part, "", text) or len(parts) + 2 * bool(clock) < 2 - text.endswith(("d", "h", "min", "s")):
        return None
    for digits, word in parts:
        unit = "minutes" if word == "m" and re.search(r"\d ?h", text) else unit_named(word)
        if unit not in DAYS:
            return None
        hours += _to_float(digits, decimal) * DAYS[unit] * 24
    return Cell(mark, hours, unit="hours") if parts or clock else None


def parse_numbers(cells: Cells, decimal: str) -> Numbers:
    """Parse a column: all at once where the cells are alike, and then each different text that is left."""
    size = len(cells)
    mark, end = np.zeros(size, np.int8), np.broadcast_to(np.nan, size)
    units: dict[str, list[Ints]] = {}
    value = cells.stored
    if value is None:
        value = np.concatenate([np.empty(0), *(_bare_numbers(chunk, decimal) for chunk in cells.text.chunks)])
    unread = np.isnan(value)
    if not unread.any():
        return Numbers(value, mark, end)
    if np.array_equal(unread, cells.is_empty()):
        return Numbers(value, unread.view(np.int8) * np.int8(Mark.BLANK), end)
    rest = np.flatnonzero(unread)
    value, left = value.copy(), cells if rest.size == size else cells.take(rest)
    for before, after in _common_affixes(left):
        model = parse_cell(f"{before}1{after}", decimal)
        if model.is_value and model.mark != Mark.RANGE:
            alike, numbers = _with_affixes(left.text, before, after, decimal)
            value[rest[alike]], mark[rest[alike]] = numbers * model.value, model.mark
            units.setdefault(model.unit, []).append(rest[alike])
            rest, left = rest[~alike], Cells(left.text.filter(~alike))
    codes, texts = left.distinct
    parsed = [parse_cell(text, decimal) for text in texts]
    value[rest] = np.array([cell.value for cell in parsed])[codes]
    mark[rest] = np.array([cell.mark for cell in parsed], np.int8)[codes]
    if any(cell.mark == Mark.RANGE for cell in parsed):
        end = end.copy()
        end[rest] = np.array([cell.end for cell in parsed])[codes]
    for unit in {cell.unit for cell in parsed}:
        units.setdefault(unit, []).append(rest[np.array([cell.unit == unit for cell in parsed])[codes]])
    named = {unit: np.concatenate(rows) for unit, rows in sorted(units.items()) if unit}
    return _in_one_unit(Numbers(value, mark, end), named)


def _bare_numbers(text: pa.Array, decimal: str) -> Floats:
    """Parse a run of bare numbers and empty cells quickly. All NaN if it holds anything else."""
    if decimal == "," and len(text):
        valid, ends, letters = text.buffers()
        codes = np.frombuffer(letters, np.uint8)
        if np.any(codes == ord(".")):
            return np.full(len(text), np.nan)
        swapped = pa.py_buffer(codes + (codes == ord(",")).view(np.uint8) * np.uint8(ord(".") - ord(",")))
        text = pa.Array.from_buffers(text.type, len(text), [valid, ends, swapped], offset=text.offset)
    try:
        return without_blanks(text).cast(pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return np.full(len(text), np.nan)


def _common_affixes(cells: Cells) -> list[tuple[str, str]]:
    """Find the commonest texts before and after the numbers, such as " h". Short columns are not searched."""
    if len(cells) < 1000:
        return []
    matches = (_AFFIXES.fullmatch(text) for text in cells.take(sample_rows(len(cells), 400)).texts() if len(text) < 60)
    return [
        affixes for affixes, _ in Counter((match[1], match[2]) for match in matches if match).most_common(_MAX_AFFIXES)
    ]


def _with_affixes(text: pa.ChunkedArray, before: str, after: str, decimal: str) -> tuple[NDArray[np.bool_], Floats]:
    """Parse at once all the cells that have exactly this text before and after a number."""
    alike = pc.match_substring_regex(text, rf"^\Q{before}\E{_NUMBER[decimal]}\Q{after}\E$")
    digits = text.filter(alike).cast(pa.binary())
    if before or after:
        digits = pc.binary_slice(digits, len(before.encode()), -len(after.encode()) or 1 << 30)
    held = b"".join(chunk.buffers()[2].to_pybytes() for chunk in digits.chunks if len(chunk))
    for old, new in (("." if decimal == "," else ",", ""), (" ", ""), ("'", ""), ("’", ""), (",", ".")):
        if old.encode() in held:
            digits = pc.replace_substring(digits, old, new)
    return to_flags(alike), digits.cast(pa.string()).cast(pa.float64()).to_numpy()


def _in_one_unit(numbers: Numbers, rows_in: dict[str, Ints]) -> Numbers:
    """Convert to the commonest unit. Cells in a unit that cannot be converted are unreadable."""
    if list(rows_in) == ["seconds"] and rows_in["seconds"].size < np.count_nonzero(numbers.mark < Mark.BLANK):
        numbers.mark[rows_in["seconds"]] = Mark.SUSPENDED  # an "s" on some cells only
        return numbers
    if not rows_in:
        return numbers
    unit = max(rows_in, key=lambda name: rows_in[name].size)
    for other, rows in rows_in.items():
        factor = conversion(other, unit)
        numbers.value[rows] *= factor
        if numbers.end.flags.writeable:
            numbers.end[rows] *= factor
        if math.isnan(factor):
            numbers.mark[rows] = Mark.UNREADABLE
    return replace(numbers, unit=unit, converted=len(rows_in) > 1)


def conversion(unit: str, into: str) -> float:
    """Return the factor that converts from one unit into another, or NaN if they measure different things."""
    sizes = DAYS if unit in DAYS else _KM
    return 1.0 if unit == into else sizes.get(unit, math.nan) / sizes.get(into, math.nan)


def convertible(unit: str) -> list[str]:
    """List the units into which this one can be converted, itself among them."""
    return next((list(sizes) for sizes in (DAYS, _KM) if unit in sizes), [unit])
