"""From a file to its data: bytes, cells, a table, what a row is, roles, a layout. docs/reader.md is the reference."""

from survcore.reading.mapping import ReadMapping
from survcore.reading.questions import Choice, Question
from survcore.reading.reader import read, read_workbook
from survcore.reading.result import Reading
from survcore.reading.reuse_mapping import carry_over
from survcore.reading.workbook import Workbook, open_workbook

__all__ = [
    "Choice",
    "Question",
    "ReadMapping",
    "Reading",
    "Workbook",
    "carry_over",
    "open_workbook",
    "read",
    "read_workbook",
]
