"""From a workbook to its table: the encoding, the separator or the sheet, and the header."""

from typing import NamedTuple

from survcore.basics.cache import cached_on_owner
from survcore.basics.wording import counted, listed
from survcore.cautions import Weight
from survcore.errors import DataError
from survcore.reading.cells.grid import Grid
from survcore.reading.questions import ReadSession, quoted
from survcore.reading.roles.scores import guess_role
from survcore.reading.roles.traits import is_evenly_stepped
from survcore.reading.table.blocks import Block, block_named, find_next_table, rows_from, within
from survcore.reading.table.columns import kind_of, understand_header
from survcore.reading.table.header import VALUES, find_header
from survcore.reading.table.hidden_rows import with_rows_chosen
from survcore.reading.table.table import Table, find_table, transposed
from survcore.reading.vocabulary.phrases import fold
from survcore.reading.vocabulary.words import CURVE_HEADERS
from survcore.reading.workbook import Workbook

_CLOCKS = {"age", "lower", "upper", "start-date", "shipped", "failed", "failure-date"}
_MAX_TURNED = 12


def locate(workbook: Workbook, session: ReadSession) -> Table:
    """Find the table: its encoding and separator or its sheet, its direction, its header and its rows."""
    if workbook.is_text:
        encoding = session.settle("encoding", lambda: workbook.likely_encoding)
        grid = workbook.text(encoding, session.settle("separator", lambda: workbook.likely_separator(encoding)))
        if not encoding.startswith("utf"):
            session.note("encoding", f"The file names no encoding, and was read as {encoding}.")
    else:
        name = session.settle("sheet", lambda: _find_sheet(workbook, session))
        grid = workbook.sheet(name)
        if others := [quoted(other) for other in workbook.sheet_names if other != name]:
            session.note("sheet", f"Read the sheet {quoted(name)}, and not {listed(others, last='or')}.")
    for note in grid.notes:
        session.note(note.code, note, note.weight)
    sheet, top = grid, 0
    if cells := session.get("cells"):
        block = block_named(cells, grid)
        grid, top = within(grid, block), block.rows.start
        session.note("cells", f"Only the cells {cells} were read.")
    if session.settle("transposed", lambda: _runs_across(grid)):
        grid, top = transposed(grid), 0
        session.note(
            "transposed", "The data run across the sheet, so its columns were read as rows, and are numbered as rows."
        )
    header_row = session.settle("header_row", lambda: _find_header_row(grid, top, session))
    table = find_table(_without_next_table(grid, header_row, session), header_row)
    return table if session.get("transposed") else with_rows_chosen(table, sheet, session)


def _find_header_row(grid: Grid, top: int, session: ReadSession) -> int:
    """Find the header at or below the row `top`. Of two tables with other lives, the user is asked which to read."""
    header_row = find_header(rows_from(grid, top))
    header_row += top if header_row else 0
    second = None if session.get("cells") else find_next_table(grid, header_row)
    if second is None:
        return header_row
    ages = [_ages_in(within(grid, Block(range(second.gap), range(len(grid.columns)))), header_row)]
    ages.append(_ages_in(grid, second.header_row))
    if not ages[1] or ages[1] <= ages[0] or (ages[0] and _is_a_fitted_curve(grid, second.header_row)):
        return header_row
    if not ages[0]:
        return second.header_row
    labels = {
        "first": f"The one with its header in row {header_row}",
        "second": f"The one with its header in row {second.header_row}",
        "both": "Both, as one table",
    }
    answer = session.ask("table", "The sheet holds two tables. Which has the data?", labels)
    return second.header_row if answer == "second" else header_row


def _is_a_fitted_curve(grid: Grid, header_row: int) -> bool:
    """Test for evenly stepped ages beside probabilities, with no status and no counts."""
    columns = find_table(grid, header_row).columns.values()
    has_steps = any(guess_role(column) == "age" and is_evenly_stepped(column.row_values) for column in columns)
    has_units = any(guess_role(column) in ("status", "failed", "count") for column in columns)
    has_probabilities = any(c.phrase.says("probability") or fold(c.header) in CURVE_HEADERS for c in columns)
    return has_steps and has_probabilities and not has_units


def _ages_in(grid: Grid, header_row: int) -> set[float]:
    """Gather the numbers under the headers that name ages."""
    try:
        columns = find_table(grid, header_row).columns.values()
    except DataError:
        return set()
    ages = [column for column in columns if column.kind == "number" and guess_role(column) in _CLOCKS]
    return {float(value) for column in ages for value in column.numbers(column.marks[0]).value if value >= 0}


def _without_next_table(grid: Grid, header_row: int, session: ReadSession) -> Grid:
    """Cut the grid off above a second table, unless the user wants both."""
    is_one_table = session.as_first_released or session.get("cells") or session.answers.get("table") == "both"
    second = None if is_one_table else find_next_table(grid, header_row)
    if second is None:
        return grid
    text = f"Skipped everything below row {second.gap}, where another table follows."
    session.note("second-table", text, Weight.WARNING)
    return within(grid, Block(range(second.gap), range(len(grid.columns))))


def _runs_across(grid: Grid) -> bool:
    """Test whether the names stand down the first column, or there is just one long row of numbers."""
    if grid.names or grid.height > _MAX_TURNED:
        return False
    rows = [[cell for cell in row if cell.strip()] for row in grid.rows(range(grid.height))]
    rows = [row for row in rows if len(row) > 1]
    numeric = [row for row in rows if sum(kind_of(cell) in VALUES for cell in row[1:]) >= max(3, 0.8 * (len(row) - 1))]
    if len(rows) == 1:
        return bool(numeric)
    named = [understand_header(row[0]) for row in rows if kind_of(row[0]) == "text"]
    on_top = sum(understand_header(cell).says("time", "age", "unit", "shipped") for cell in rows[0][1:]) if rows else 0
    if not numeric or len(named) < len(rows) or on_top or len({row[0] for row in rows}) < len(rows):
        return False
    return rows[0] in numeric or any(name.says("time", "age", "unit") for name in named)


def _find_sheet(workbook: Workbook, session: ReadSession) -> str:
    """Find the sheet to read, asking only if several could hold the data."""
    if len(workbook.sheet_names) == 1:
        return workbook.sheet_names[0]
    scores = _sheet_scores(workbook)
    best = max(score.rank for score in scores.values())
    likely = [name for name, score in scores.items() if score.rank == best or (score.rank and score.rows >= 8)]
    if len(likely) == 1:
        return likely[0]
    likely.sort(key=lambda name: -scores[name].rank)
    options = [(name, f"{name} ({counted(scores[name].rows, 'row')})", name) for name in likely]
    return session.choose("sheet", "Which sheet holds the data?", options)


def data_sheets(workbook: Workbook) -> list[str]:
    """Give the sheets that look most like life data, in the workbook's order."""
    if len(workbook.sheet_names) == 1:
        return workbook.sheet_names
    scores = _sheet_scores(workbook)
    best = max(1, *(score.rank for score in scores.values()))
    return [name for name, score in scores.items() if score.rank == best]


class _SheetScore(NamedTuple):
    """`rank` is 2 if a header names life data, 1 if there are at least numbers, or else 0."""

    rank: int
    rows: int


@cached_on_owner
def _sheet_scores(workbook: Workbook) -> dict[str, _SheetScore]:
    return {name: _sheet_score(workbook, name) for name in workbook.sheet_names}


def _sheet_score(workbook: Workbook, name: str) -> _SheetScore:
    """Rate a sheet as the one with the data, by its first rows."""
    try:
        grid, more_rows = workbook.preview(name)
        grid = transposed(grid) if _runs_across(grid) else grid
        table = find_table(grid, find_header(grid))
    except DataError:
        return _SheetScore(0, 0)
    valued = [column for column in table.columns.values() if column.kind in VALUES]
    return _SheetScore(
        2 if _CLOCKS.intersection(map(guess_role, valued)) else int(bool(valued)), len(table) + (more_rows or 0)
    )
