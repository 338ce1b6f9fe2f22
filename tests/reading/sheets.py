"""Small sheets written in a line, and their units written back in the same short way."""

import io
from collections import Counter

import numpy as np
import xlsxwriter

from survcore.reading import read


def as_file(sheet):
    """In a string, " / " ends a line."""
    return io.BytesIO(sheet if isinstance(sheet, bytes) else sheet.replace(" / ", "\n").encode())


def as_workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)
    return file.getvalue()


def answered(sheet, answers="", mapping=None):
    """The reading, after exactly these questions in this order, given as "name=choice name=choice"."""
    reading = read(as_file(sheet), mapping)
    for name, choice in (answer.split("=") for answer in answers.split()):
        assert [question.name for question in reading.questions[:1]] == [name], reading
        assert reading.data is None
        reading = read(as_file(sheet), reading.questions[0].answer(choice))
    assert not reading.questions, reading
    return reading


def written(data):
    """As in "5 7+*2 <9 1-3 2>8+": a failure, two suspensions, left-censored, an interval, and an entry at 2."""
    counts = Counter()
    for lower, upper, count, entry in zip(data.lower, data.upper, data.count, data.entry, strict=True):
        ends = f"{lower:.9g}+" if upper == np.inf else f"{upper:.9g}" if lower == upper else f"{lower:.9g}-{upper:.9g}"
        ends = f"<{upper:.9g}" if lower <= 0 < upper < np.inf else ends
        counts[f"{entry:.9g}>{ends}" if entry > 0 else ends] += int(count)
    return sorted(ends if count == 1 else f"{ends}*{count}" for ends, count in counts.items())


def check(sheet, units, answers=""):
    """`units` may be a dict, by group. The mapping that comes back must give the same, with no question."""
    reading = answered(sheet, answers)
    for data in (reading.data, answered(sheet, mapping=reading.mapping).data):
        if isinstance(units, dict):
            found = {name: written(group) for name, group in data.by_group().items()}
            assert found == {name: sorted(group.split()) for name, group in units.items()}, found
        else:
            assert written(data) == sorted(units.split()), (written(data), reading.mapping)
    return reading
