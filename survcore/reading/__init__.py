"""From a file to LifeData: bytes, a grid of cells, a table, a mapping, units. docs/data.md is the manual."""

from survcore.reading.questions import Choice, Question
from survcore.reading.reader import read, read_workbook
from survcore.reading.result import Reading
from survcore.reading.reuse_mapping import carry_over
from survcore.reading.workbook import Workbook, open_workbook

__all__ = ["Choice", "Question", "Reading", "Workbook", "carry_over", "open_workbook", "read", "read_workbook"]
