"""Text with separators: CSV, TSV, columns lined up with spaces, cells pasted from a spreadsheet."""

import csv
import re
from collections import Counter, defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from survcore.basics.arrays import Ints
from survcore.errors import DataError
from survcore.reading import limits
from survcore.reading.cells.grid import Cells, Grid, to_flags
from survcore.reading.cells.numbers import parse_cell
from survcore.reading.vocabulary.phrases import understand

SEPARATORS = {
    "\t": "Tab",
    ";": "Semicolon",
    "|": "Vertical bar",
    ",": "Comma",
    "  ": "Several spaces",
    " ": "Any space",
    "": "None: one column",
}
_UNUSED = "\x1f"
_SAMPLE = 1 << 18
_SAMPLE_LINES = 120
_BLOCK = 1 << 20
_MAX_SPLICED = 20
_CELL_OF_LINES = re.compile(rb'(?<=[,;\t|])"(?![,;\t|\r\n])(?:[^"\n]|"")*+\n(?:[^"]|"")*+"(?=[,;\t|\r\n]|$)')


def guess_separator(text: bytes) -> str:
    """Find the separator that cuts the most lines into the same number of cells."""
    lines = _sample_lines(text)
    if lines and (told := re.fullmatch(r'"?sep=([,;\t|])"?[,;\t]*', lines[0].strip("\r\n "))):
        return told[1]
    lines = [line for line in lines if not line.startswith(("#", "```"))] or lines
    if _is_one_column(lines):
        return ""
    scores = {separator: _evenness(lines, separator) for separator in SEPARATORS if separator}
    marks = {separator: score for separator, score in scores.items() if separator.strip(" ")}
    if max(scores[" "], scores["  "]) > 0.8 and _commas_are_in_numbers(lines):
        marks[","] = scores[","] = 0.0
    if marks[","] == 1:
        marks = {mark: score for mark, score in marks.items() if not _is_only_within_cells(mark, lines)}
    for choices in (marks, scores):
        best = max(choices.values())
        if best > 0.3:
            return next(separator for separator, score in choices.items() if score >= 0.75 * best)
    return max(marks, key=marks.__getitem__) if max(marks.values()) else ""


def read_delimited(text: bytes, separator: str) -> Grid:
    """Cut UTF-8 text into cells. Raises DataError if it is over a limit or a quotation mark is left open."""
    lines = _count_lines(text)
    limits.ROWS.check(lines - limits.SPARE_ROWS)
    text, delimiter = _with_plain_delimiter(text, separator)
    widths = Counter(len(row) for row in _split(_sample_lines(text), delimiter)) or Counter([1])
    limits.WIDTH.check(max(widths))
    width = widths.most_common(1)[0][0]
    limits.CELLS.check(lines * width)
    odd: dict[int, tuple[list[int], list[str]]] = defaultdict(lambda: ([], []))

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        rows, texts = odd[row.actual_columns]
        rows.append(row.number - 1)
        texts.append(row.text)
        return "skip"

    try:
        columns = _parse(text, delimiter, width, set_aside, _BLOCK)
    except DataError:  # perhaps only a very long row
        odd.clear()
        columns = _parse(text, delimiter, width, set_aside)
    grid = _with_odd_rows(columns, odd, delimiter) if odd else Grid(tuple(map(Cells, columns)), usual_width=width)
    if b'"' in text and grid.height < lines:
        _refuse_open_quote(grid, delimiter)
    return grid


def _count_lines(text: bytes) -> int:
    view, end = np.frombuffer(text, np.uint8), ord("\n" if b"\n" in text[:_SAMPLE] else "\r")
    ends = sum(int(np.count_nonzero(view[at : at + _BLOCK] == end)) for at in range(0, len(view), _BLOCK))
    return ends + (not text.endswith((b"\n", b"\r")))


def _sample_lines(text: bytes) -> list[str]:
    """Sample the first lines. A quoted cell of several lines counts as one."""
    lines = text[:_SAMPLE].split(b"\n", _SAMPLE_LINES + 1)[: _SAMPLE_LINES + 1]
    if any(line.count(b'"') % 2 for line in lines):
        closed = text[:_SAMPLE] + (b'"' if len(text) > _SAMPLE else b"")
        lines = _CELL_OF_LINES.sub(b'"text"', closed, _SAMPLE_LINES).split(b"\n", _SAMPLE_LINES + 1)
    lines = b"\n".join(lines[: _SAMPLE_LINES + 1]).splitlines()
    whole = lines[:-1] if len(text) > _SAMPLE and len(lines) > 1 else lines
    return [line.decode(errors="replace") for line in whole[:_SAMPLE_LINES] if line.strip()]


def _split(lines: list[str], separator: str) -> list[list[str]]:
    """Split sample lines into cells."""
    if separator in (" ", "  "):
        return [
            re.findall(r'"[^"]*"|\S+', line) if separator == " " else re.split(r"\s{2,}", line.strip())
            for line in lines
        ]
    try:
        return [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
    except csv.Error:
        return [line.split(separator) for line in lines]


def _evenness(lines: list[str], separator: str) -> float:
    if not any(separator in line for line in lines):
        return 0.0
    widths = Counter(width for row in _split(lines, separator) if (width := len(row)) > 1)
    return widths.most_common(1)[0][1] / len(lines) if widths else 0.0


def _is_only_within_cells(mark: str, lines: list[str]) -> bool:
    """Test whether the header lacks this mark, and commas cut it into more cells than the mark cuts any line."""
    if mark in lines[0]:
        return False
    return len(_split(lines[:1], ",")[0]) > max(line.count(mark) for line in lines) + 1


def _commas_are_in_numbers(lines: list[str]) -> bool:
    """Test whether every comma is part of a number, as in "12,5 Failed", where spaces separate the cells."""
    words = [word for line in lines[-50:] for word in line.split() if "," in word]
    return all(any(parse_cell(word, mark).is_value for mark in ".,") for word in words)


def _is_one_column(lines: list[str]) -> bool:
    """Test whether the commas and spaces lie within numbers, as in "1,200 h" or "12,5"."""
    lines = [line.strip(' "') for line in lines]
    if any("\t" in line or ";" in line for line in lines[-2:]):
        return False
    lines = lines[:40]
    numbers = [line for line in lines if any(parse_cell(line, mark).is_value for mark in ".,")]
    others = [line for line in lines[: lines.index(numbers[0])] if line] if numbers else []
    if len(numbers) < 0.7 * (len(lines) - len(others)) or not numbers or len(others) > 3 * len(numbers) + 3:
        return False
    if others and not all(" " in line for line in numbers):
        return not re.search(r"[,;\t|]", others[-1])
    if others:
        header = understand(others[-1])
        return not re.search(r"[,;\t|]|  ", others[-1]) and not header.says("status", "count", "censored", "number")
    return not all("," in line for line in numbers) or all(re.search(r",\d{3}(?!\d)", line) for line in numbers)


def _with_plain_delimiter(text: bytes, separator: str) -> tuple[bytes, str]:
    """Rewrite the text so that one character separates its cells, and return both."""
    if separator in (" ", "  "):
        text = re.sub(rb"(?m)^[ \t]+|[ \t]+(?=\r?$)", b"", text)
        gap = rb"[ \t]+" if separator == " " else rb"[ \t]{2,}|\t"
        if b'"' not in text:
            return re.sub(gap, b"\t", text), "\t"
        return re.sub(rb'("[^"\n]*")|' + gap, lambda match: match[1] or b"\t", text), "\t"
    if separator and f'{separator} "'.encode() in text[:_SAMPLE]:
        text = text.replace(f'{separator} "'.encode(), f'{separator}"'.encode())
    return text, separator or _UNUSED


def _parse(text: bytes, delimiter: str, width: int, on_odd_row: object = None, block: int = 0) -> list[pa.ChunkedArray]:
    """Cut the text into so many columns. No row may be longer than a block, which is the whole text unless given."""
    names = [str(place) for place in range(width)]
    try:
        return arrow_csv.read_csv(
            pa.BufferReader(text),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=block or len(text) + 1),
            arrow_csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=_may_span_blocks(text),
                ignore_empty_lines=False,
                invalid_row_handler=on_odd_row,
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        ).columns
    except pa.ArrowInvalid:
        raise DataError(
            "This file cannot be cut into rows and columns: a quotation mark is never closed. Save it again as CSV "
            "from a spreadsheet."
        ) from None


def _may_span_blocks(text: bytes) -> bool:
    """Test whether a quoted cell could cross one of Arrow's blocks. Allowing for that costs it a second pass."""
    return text.find(b'"', _SAMPLE) >= 0 or text.count(b'"', 0, _SAMPLE) % 2 == 1


def _with_odd_rows(columns: list[pa.ChunkedArray], odd: dict[int, tuple[list[int], list[str]]], delimiter: str) -> Grid:
    """Put the lines with more or fewer cells than most back in their places."""
    rows = np.concatenate([places for places, _ in odd.values()])
    height, width = len(columns[0]) + rows.size, max(len(columns), *odd)
    limits.WIDTH.check(width)
    limits.CELLS.check(height * width)
    parts = [columns, *(_parse("\n".join([*texts, ""]).encode(), delimiter, size) for size, (_, texts) in odd.items())]
    if sum(len(part[0]) for part in parts) != height:
        raise DataError(f"Near row {rows.max() + 1:,}, a quotation mark is never closed. Close it or remove it.")
    joined = []
    for place in range(width):
        usual, *others = (
            part[place] if place < len(part) else pa.chunked_array([pa.repeat("", len(part[0]))]) for part in parts
        )
        joined.append(
            Cells(_inserted(usual, pa.chunked_array([chunk for other in others for chunk in other.chunks]), rows))
        )
    widths = np.repeat(list(odd), [len(places) for places, _ in odd.values()])
    return Grid(tuple(joined), usual_width=len(columns), odd_rows=rows, odd_widths=widths)


def _inserted(usual: pa.ChunkedArray, odd: pa.ChunkedArray, rows: Ints) -> pa.ChunkedArray:
    """Insert the odd cells among the usual ones at these rows. A few are spliced in, which copies nothing."""
    order = np.argsort(rows)
    gaps = rows[order] - np.arange(rows.size)
    if rows.size > _MAX_SPLICED:
        places = np.insert(np.arange(len(usual)), gaps, len(usual) + order)
        return pa.chunked_array([*usual.chunks, *odd.chunks]).take(places)
    pieces = [usual[: gaps[0]]]
    for place, start, stop in zip(order, gaps, [*gaps[1:], len(usual)], strict=True):
        pieces += [odd[place : place + 1], usual[start:stop]]
    return pa.chunked_array([chunk for piece in pieces for chunk in piece.chunks if len(chunk)])


def _refuse_open_quote(grid: Grid, delimiter: str) -> None:
    """Raise DataError if a stray quotation mark has turned the rows after it into one cell."""
    cell = rf"[^\r\n\x{ord(delimiter):02x}]*"
    whole_row = rf"[\r\n](?:{cell}\x{ord(delimiter):02x}){{{min(grid.usual_width - 1, 20)}}}"
    pattern = whole_row if grid.usual_width > 1 else r"[\r\n]\d"
    for cells in grid.columns:
        for row in np.flatnonzero(to_flags(pc.match_substring_regex(cells.text, pattern)))[:50]:
            if re.search(r"[\r\n].*\d", cells.text[row].as_py()):
                raise DataError(
                    f"Row {row + 1:,} has a quotation mark that is not closed, so the rows after it run together. "
                    "Close it or remove it."
                )
