"""A workbook to fill in, with sheets for the usual layouts. The figures in it are made up."""

import datetime as dt
import io
from typing import Any

import xlsxwriter

_DAY = dt.date.fromisoformat
_END = _DAY("2025-12-31")

SHEETS: dict[str, tuple[str, list[list[Any]]]] = {
    "Age and status": (
        "The usual layout. Count, group and failure mode may be left out.",
        [
            ["Hours", "Status", "Count", "Group", "Failure mode"],
            [420, "Failed", 1, "Design A", "Seal"],
            [910, "Failed", 1, "Design A", "Bearing"],
            [1500, "Running", 8, "Design A"],
            [780, "Failed", 1, "Design B", "Seal"],
            [1340, "Failed", 2, "Design B", "Bearing"],
            [1500, "Running", 7, "Design B"],
        ],
    ),
    "Ages alone": (
        "A plus sign marks a unit still running.",
        [["Cycles"], [5200], [8100], ["9000+"], [11400], ["12000+"]],
    ),
    "Late entry": (
        "For units that were already in use when the records began.",
        [
            ["Entry age (years)", "Age (years)", "Status"],
            [12, 19.5, "Failed"],
            [0, 8, "Running"],
            [21, 26, "Failed"],
            [15, 30, "Running"],
        ],
    ),
    "Two lists": (
        "Each cell is one unit.",
        [["Failures (km)", "Suspensions (km)"], [31000, 25000], [47500, 60000], [58200, 60000], [None, 64000]],
    ),
    "A column a group": (
        "Each cell is one unit. A plus sign marks one still running.",
        [["Supplier A (hours)", "Supplier B (hours)"], [610, 340], [880, 515], ["1000+", 790], ["1000+"]],
    ),
    "Intervals": (
        "For failures found at inspections. Leave the end empty for units still running.",
        [["From (days)", "To (days)", "Count"], [0, 90, 2], [90, 180, 5], [180, 270, 9], [270, None, 34]],
    ),
    "Dates": (
        "Leave both end dates empty for a unit still running.",
        [
            ["Serial number", "In service date", "Failure date", "Removal date", "Cut-off date"],
            ["A-101", _DAY("2022-03-14"), _DAY("2024-08-02"), None, _END],
            ["A-102", _DAY("2022-06-20"), None, None, _END],
            ["A-103", _DAY("2023-01-09"), None, _DAY("2025-02-17"), _END],
            ["A-104", _DAY("2023-05-22"), _DAY("2025-10-28"), None, _END],
        ],
    ),
    "Inspections": (
        "Each unit is inspected once.",
        [["Age (months)", "Inspected", "Failed"], [6, 40, 1], [12, 55, 6], [18, 38, 9], [24, 47, 21]],
    ),
    "Counts by age": (
        "One set of units, followed from row to row.",
        [["Hours", "Failed", "Withdrawn"], [250, 2, 0], [500, 3, 5], [750, 6, 0], [1000, 4, 30]],
    ),
    "Period counts": (
        "Other units in each row, all watched during the same calendar period.",
        [["Age (years)", "At risk", "Failed in period"], [0, 900, 4], [1, 1150, 9], [2, 870, 15], [3, 940, 31]],
    ),
    "Nevada chart": (
        "Warranty returns: a row for each shipment, and a column for each month of return.",
        [
            ["Ship month", "Shipped", "2025-02", "2025-03", "2025-04"],
            ["2025-01", 500, 2, 4, 7],
            ["2025-02", 620, None, 3, 5],
            ["2025-03", 580, None, None, 2],
        ],
    ),
}


def template_workbook() -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        advice = book.add_format({"italic": True, "font_color": "#667080"})
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#eef2f6"})
        for name, (about, (header, *rows)) in SHEETS.items():
            sheet = book.add_worksheet(name)
            sheet.write_string(0, 0, f"{about} Replace these made-up rows with yours.", advice)
            sheet.write_row(2, 0, header, heading)
            for place, row in enumerate(rows, start=3):
                sheet.write_row(place, 0, row)
            sheet.set_column(0, len(header) - 1, 19)
            sheet.freeze_panes(3, 0)
    return file.getvalue()
