"""The rows under the header that are no data: empty rows, comments, totals, notes, and the header again."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from survcore.basics.arrays import Flags, Ints
from survcore.reading.roles.status_words import word_meaning
from survcore.reading.table.columns import Column, kind_of
from survcore.reading.table.header import COMMENT_SIGNS, VALUES, Row, is_comment
from survcore.reading.vocabulary.phrases import fold, is_error, is_summary, understand

_CHECKED_WHOLE = 5_000
_TAIL = 60


def empty_rows(columns: Sequence[Column]) -> Ints:
    rows = np.flatnonzero(columns[0].cells.is_empty())
    for column in columns[1:]:
        rows = rows[column.cells.take(rows).is_empty()] if rows.size else rows
    return rows


def classify_non_data_rows(columns: Sequence[Column], empty: Ints, header: Row) -> dict[str, list[int]]:
    """Sort the rows that are no data into "filler", "comment", "header", "total", "note" and "section"."""
    filled = np.ones(len(columns[0].cells), bool)
    filled[empty] = False
    places = _suspects(columns, filled)
    texts = [column.cells.take(places).texts() for column in columns]
    is_suspect = _may_be_no_data(texts)
    rows = {int(places[at]): [own[at] for own in texts] for at in np.flatnonzero(is_suspect)}
    kinds = {place: kind for place, row in rows.items() if (kind := _kind_anywhere(row, columns, header, place))}
    kinds |= _footer(columns, {place: row for place, row in rows.items() if place not in kinds}, empty, kinds)
    for place, row in rows.items():
        stands_out = place == 0 or not filled[place - 1] or kinds.get(place + 1) == "header"
        if place not in kinds and _is_heading(row, columns, stands_out):
            kinds[place] = "section"
    aside = defaultdict(list)
    for place, kind in sorted(kinds.items()):
        aside[kind].append(place)
    return dict(aside)


def _may_be_no_data(texts: list[list[str]]) -> Flags:
    """Mark the last rows, and those with no number or date, a comment's sign or a word such as "Total"."""
    has_value, is_marked = np.zeros((2, len(texts[0])), bool)
    for own in texts:
        distinct = set(own)
        words = {text for text in distinct if kind_of(text) not in VALUES}
        if len(words) < len(distinct) and not has_value.all():
            has_value |= [text not in words for text in own] if words else True
        if marks := {text for text in words if is_summary(text) or text.lstrip().startswith(COMMENT_SIGNS)}:
            is_marked |= [text in marks for text in own]
    is_marked[-_TAIL - np.count_nonzero(is_marked | ~has_value) :] = True
    return is_marked | ~has_value


def _is_heading(row: Row, columns: Sequence[Column], stands_out: bool) -> bool:
    """Test for a line of its own that names the rows beneath it, such as "Supplier B" or "Suspensions:"."""
    text = row[0].strip()
    if any(cell.strip() for cell in row[1:]) or not re.match(r"[^\W\d]{2}", text) or kind_of(text) != "text":
        return False
    return columns[0].kind in VALUES and (stands_out or text.endswith(":") or understand(text).says("plural"))


def _suspects(columns: Sequence[Column], filled: Flags) -> Ints:
    """Choose the rows to examine: all of a short table; of a long one, the last and those with no age."""
    if filled.size * len(columns) <= 4 * _CHECKED_WHOLE:
        return np.flatnonzero(filled)
    suspect = np.zeros(filled.size, bool)
    clocks = (column for column in columns if column.phrase.says("time", "age", "unit") and column.kind == "number")
    if column := next(clocks, None):
        suspect[np.flatnonzero(np.isnan(column.numbers(column.marks[0]).value) & filled)[:_CHECKED_WHOLE]] = True
    end = filled.size - int(filled[::-1].argmax())
    suspect[max(end - _TAIL, 0) :] = True
    return np.flatnonzero(suspect & filled)


def _kind_anywhere(row: Row, columns: Sequence[Column], header: Row, place: int) -> str:
    """Classify a row as "filler", "comment", "header" or "total", wherever it stands; "" for none."""
    texts = [at for at, cell in enumerate(row) if kind_of(cell) == "text"]
    if not texts:
        return "filler" if all(kind_of(cell) == "empty" for cell in row) else ""
    has_values = any(kind_of(cell) in VALUES for cell in row)
    if is_comment(row) and (not has_values or columns[0].kind in VALUES):
        return "comment"
    if not has_values and any(header) and list(map(fold, row)) == list(map(fold, header)):
        return "header"
    labels = [at for at in texts[:2] if is_summary(row[at])]
    return "total" if labels and _is_total(row, labels[0], columns, place) else ""


def _is_total(row: Row, label: int, columns: Sequence[Column], place: int) -> bool:
    """Test for a total. A supplier may be called Total, so the row must also be unlike the others, or sum them."""
    own, word = columns[label], row[label].strip()
    others = [(cell.strip(), column) for cell, column in zip(row, columns, strict=True) if column is not own]
    if own.kind not in VALUES and any(
        c.kind == "text" and (c.sample.count(cell) > 1 or word_meaning(cell)) for cell, c in others
    ):
        return False
    if own.kind in VALUES or any(adds_up(column, place) for column in columns if column.kind == "number"):
        return True
    has_gaps = any(not cell and column.filled_share > 0.7 for cell, column in others)
    comes_first = not any(kind_of(cell) in VALUES for cell in row[:label])
    is_last = place >= len(own.cells) - 8
    if has_gaps:
        return (comes_first or is_last) and (own.sample.count(word) <= 1 or "total" in fold(word))
    return comes_first and (word.endswith(":") or (is_last and own.n_distinct == len(own.sample)))


def adds_up(column: Column, place: int) -> bool:
    """Test whether this cell is the sum of all those above it."""
    if not 2 <= place <= _CHECKED_WHOLE:
        return False
    readings = (column.numbers(mark).value for mark in ".,")
    return any(
        np.count_nonzero(values[:place] > 0) > 1
        and abs(np.sum(values[:place], where=values[:place] < 1e300) / values[place] - 1) < 1e-6
        for values in readings
        if 0 < values[place] < 1e300
    )


def _footer(columns: Sequence[Column], rows: dict[int, Row], empty: Ints, kinds: dict[int, str]) -> dict[int, str]:
    """Find the notes below the data. After a gap or a total, a note may hold a number."""
    last = list(rows)[-_TAIL:]
    footer: dict[int, str] = {}
    for place in reversed(last[1:]):
        if not (_is_note(rows[place], columns) or _is_labelled_figure(rows[place], columns)):
            break
        footer[place] = "note"
    while footer:
        first = min(footer)
        if _is_remark(rows[first], columns) or first - 1 in empty or first - 1 in kinds:
            break
        del footer[first]
    return footer


def _is_note(row: Row, columns: Sequence[Column]) -> bool:
    cells = [(cell.strip(), column) for cell, column in zip(row, columns, strict=True) if kind_of(cell) != "empty"]
    if any(kind_of(cell) in VALUES or is_error(cell) or column.sample.count(cell) > 1 for cell, column in cells):
        return False
    return not cells or any(re.search(r"[^\W\d]{3}|[\u3040-\u9fff]{2}", cell) for cell, _ in cells)


def _is_labelled_figure(row: Row, columns: Sequence[Column]) -> bool:
    """Test for a row like "Printed:, 2024-05-01", or a word where the data have numbers."""
    cells = [(cell.strip(), column) for cell, column in zip(row, columns, strict=True) if cell.strip()]
    (label, column), *figures = cells
    if kind_of(label) != "text" or label[0].isdigit() or is_error(label) or len(figures) > 2:
        return False
    if any(other.kind == "text" and other.sample.count(cell) > 1 for cell, other in figures):
        return False
    return bool(figures) and (label.endswith((":", "=")) or column.kind in VALUES)


def _is_remark(row: Row, columns: Sequence[Column]) -> bool:
    """Test for prose, which needs no gap above it to be told from a mistyped cell."""
    cells = [cell.strip() for cell in row if kind_of(cell) != "empty"]
    if not cells or cells[0].endswith(":"):
        return True
    prose = len(cells[0].split()) > 2 or bool(re.search(r"^[*(]|[:=：]", cells[0]))
    return _is_note(row, columns) and (prose or (len(cells) == 1 and len(columns) > 1 and columns[0].kind in VALUES))
