"""How much the reader takes. Each refusal names its limit."""

from dataclasses import dataclass

from survcore.errors import DataError

_COUNTS = "Give identical units one row with a count, or split the file"


@dataclass(frozen=True)
class Limit:
    """The `most` that is taken. A message gives it divided by `scale`, followed by `what`."""

    most: int
    what: str
    remedy: str
    scale: int = 1

    def check(self, amount: float) -> None:
        """Raise DataError if the amount is over the limit."""
        if amount > self.most:
            raise DataError(f"This file is over the limit of {self.most // self.scale:,} {self.what}. {self.remedy}.")


FILE_SIZE = Limit(500 * 2**20, "MB", f"{_COUNTS}. Parquet is smaller than CSV", 2**20)
ROWS = Limit(10_000_000, "rows", _COUNTS)
COLUMNS = Limit(2_000, "columns", "Keep only the columns that the analysis needs")
WIDTH = Limit(16_384, "columns, used or not", "Keep only the columns that the analysis needs")
CELLS = Limit(200_000_000, "cells", "Keep only the columns that the analysis needs")
UNPACKED_WORKBOOK = Limit(400 * 2**20, "MB for an unpacked workbook", "Save the sheet with the data as CSV", 2**20)
WORKBOOK_CELLS = Limit(
    12_000_000, "cells in a workbook's sheet", "Delete any stray cell far from the data, or save the sheet as CSV"
)
WEB_PAGE = Limit(100 * 2**20, "MB for a web page or XML", "Open it in a spreadsheet, and save it as CSV", 2**20)
UNPACKED_PARQUET = Limit(
    1_500 * 2**20, "MB for unpacked Parquet", "Keep only the columns that the analysis needs", 2**20
)
GROUPS = Limit(5_000, "groups", "Group by a column with fewer different values")
SPARE_ROWS = 1_000
"""Titles, headers and notes do not count towards the limit on rows."""
