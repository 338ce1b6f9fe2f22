"""Where the header is, and what each column is called."""

import re
from collections import Counter
from itertools import dropwhile, takewhile

from survcore.reading.cells.dates import month_named
from survcore.reading.cells.grid import Grid, column_letter
from survcore.reading.cells.numbers import parse_cell
from survcore.reading.table.columns import kind_of, understand_header
from survcore.reading.vocabulary.phrases import fold, is_error, is_missing, is_still_running, tidy, unit_named

Row = list[str]

_SEARCHED = 100
_LOOK_AHEAD = 25
_MAX_SCORED = 60
COMMENT_SIGNS = ("#", "//", "```")
VALUES = ("number", "date")


def is_comment(row: Row) -> bool:
    """Test whether a row starts with a comment sign, and is no header such as "# failed"."""
    first = next((cell.strip() for cell in row if cell.strip()), "")
    if not first.startswith(COMMENT_SIGNS) or is_error(first):
        return False
    is_name = re.match(r"#\s*(?:$|\d+$)", first) or understand_header(first).says_only(
        "number", "failed", "plural", "at-risk", "inspected", "suspended", "status"
    )
    return not is_name or sum(bool(cell.strip()) for cell in row) == 1


def find_header(grid: Grid) -> int:
    """Find the number of the row that best names the columns beneath it; 0 if the data have no header."""
    if grid.names:
        return 1
    rows = [row[:_MAX_SCORED] for row in grid.rows(range(min(grid.height, _SEARCHED + _LOOK_AHEAD)))]
    comments = list(map(is_comment, rows))
    best, best_score, data_above, seen = 0, 0.0, 0.0, set()
    for at, row in enumerate(rows[:_SEARCHED]):
        kinds = list(map(kind_of, row))
        most = 3 * kinds.count("text") + sum(kind in VALUES for kind in kinds) - data_above  # that it can score
        if "text" in kinds and tuple(row) not in seen and most >= max(best_score, 0):
            below = [place for place in range(at + 1, len(rows)) if not comments[place]][:_LOOK_AHEAD]
            score = _score(row, [rows[place] for place in below]) * (0.6 if comments[at] else 1) - data_above
            if score > 0 and score >= best_score:
                best, best_score = at + 1, score
        if data_above + best_score > 3 * len(row):  # no later row can score more
            break
        seen.add(tuple(row))
        if not comments[at] and not set(kinds).isdisjoint(VALUES):
            data_above += 0.2 if _is_setting(row) else 1
    titles = len(list(takewhile(_is_title, rows)))
    return best or (titles + 1 if _is_odd_one_out(rows[titles:]) else 0)


def _is_title(row: Row) -> bool:
    """Test for a row that is empty, or has one cell of text."""
    return [kind_of(cell) for cell in row if cell.strip()] in ([], ["text"])


def _is_odd_one_out(rows: list[Row]) -> bool:
    """Test whether only the first row has letters after its numbers, as in "25C, 85C" or "Unit, 0 h, 500 h"."""
    if len(rows) < 2:
        return False
    filled = [place for place, cell in enumerate(rows[0]) if cell.strip()]
    places = list(dropwhile(lambda place: _is_label(rows[0][place]), filled))
    are_readouts = len(places) < len(filled) and all(_is_an_age(rows[0][place]) for place in places)
    if len(places) < 2 or (len(rows) == 2 and not are_readouts):
        return False
    lettered = [[_is_lettered(row[place]) for place in places] for row in rows]
    return all(lettered[0]) and not any(map(any, lettered[1:]))


def _is_label(cell: str) -> bool:
    return kind_of(cell) == "text" and not _is_lettered(cell)


def _is_lettered(cell: str) -> bool:
    return bool(re.search(r"\d ?[^\W\d]+$", cell.strip()))


def _is_setting(row: Row) -> bool:
    """Test for a line of a title block, such as "Test temperature:, 85"."""
    filled = [cell.strip() for cell in row if cell.strip()]
    return len(filled) == 2 and kind_of(filled[0]) == "text" and not re.search(r"\d", filled[0])


def _score(row: Row, below: list[Row]) -> float:
    """Score a row as the header of the rows below. Each known word over a column of numbers counts most."""
    score, names_values, named, values = 0.0, False, 0, 0
    for place, cell in enumerate(row):
        beneath = [other[place] for other in below if kind_of(other[place]) != "empty"]
        texts = sum(kind_of(other) == "text" and not is_still_running(other) for other in beneath)
        over_values = sum(kind_of(other) in VALUES for other in beneath) >= max(texts, 1)
        if kind_of(cell) != "text" or is_error(cell):
            values += over_values and kind_of(cell) in VALUES
            score -= 0.5 * (over_values and not cell.strip() and len(beneath) > len(below) / 2)
            continue
        phrase = understand_header(cell)
        known = bool(phrase.ideas) and len(phrase.unknown) <= 1
        if over_values:
            score, names_values, named = score + 2 + known - (len(cell) > 60), True, named + known
        elif beneath and fold(cell) not in map(fold, beneath):
            score, named = score + 0.5 + 0.5 * known, named + known
    first = next((other for other in below if any(cell.strip() for cell in other)), [])
    if not any(kind_of(cell) in VALUES for cell in first) and not _is_units(first):
        score -= 1.5
    if [cell.strip().endswith(":") for cell in row if cell.strip()] == [True, False]:  # as in "Supplier:, Acme"
        score -= 1.5
    if values >= 2 and named and _numbers_its_columns(row):
        return score + values
    return score - 2 * values if names_values else 0.0


def _numbers_its_columns(row: Row) -> bool:
    """Test whether the header ends in the periods of a Nevada chart, or the replicates or read-outs of a test."""
    cells = [cell for cell in row if kind_of(cell) in VALUES]
    if all(kind_of(cell) == "date" for cell in cells):
        return any(understand_header(cell).says("shipped", "count", "number", "returned") for cell in row)
    digits = [int(match[1]) for cell in cells if (match := re.fullmatch(r"\s*(\d{1,6})(?:[.,]0+)?\D*", cell))]
    says = understand_header(" ".join(row)).says
    if says("inspected", "at-risk", "count") and digits == sorted(set(digits)) and all(map(_is_an_age, cells)):
        return True
    if len(digits) > 2 and digits == list(range(1, len(cells) + 1)) and says("stress"):
        return True
    return len(digits) == len(cells) and digits == sorted(set(digits)) and says("shipped")


def _is_an_age(cell: str) -> bool:
    return any(parse_cell(cell, mark).unit for mark in ".,")


def _is_units(row: Row) -> bool:
    filled = [cell.strip() for cell in row if kind_of(cell) != "empty"]
    if any(kind_of(cell) in VALUES for cell in filled):
        return False
    return any(unit_named(cell) or re.fullmatch(r"[(\[].*[)\]]", cell) for cell in filled if cell != "S")


def _is_lower_tier(row: Row, header: Row, next_rows: list[Row]) -> bool:
    """Test whether this row, beneath the header, goes on naming the columns: with units, or under a merged cell."""
    filled = [place for place, cell in enumerate(row) if kind_of(cell) != "empty"]
    if _is_units(row):
        return True
    if len(filled) < 2:
        return False
    if any(not header[place].strip() for place in filled) and _is_period_tier(row, header):
        return True
    over_values = [place for place in filled if any(kind_of(other[place]) in VALUES for other in next_rows)]
    return len(over_values) > 1 and all(kind_of(row[place]) == "text" and not is_error(row[place]) for place in filled)


def _is_period_tier(row: Row, header: Row) -> bool:
    start = max((place for place, cell in enumerate(header) if cell.strip()), default=0)
    own = all(not cell.strip() or kind_of(cell) == "text" for cell in row[:start])
    return start > 0 and own and understand_header(" ".join(header)).says("shipped", "returned")


def _is_upper_tier(row: Row, header: Row) -> bool:
    """Test whether this row, above the header, spans its columns, as a title does not."""
    filled = [place for place, cell in enumerate(row) if cell.strip()]
    named = [fold(cell) for cell in header if cell.strip()]
    if not filled or not named or is_comment(row) or any(row[place].strip().endswith(":") for place in filled):
        return False
    if len(set(named)) < len(named):
        return len(filled) > 1
    if any(kind_of(row[place]) in VALUES for place in filled):
        return False
    first = next(place for place, cell in enumerate(header) if cell.strip())
    vague = [understand_header(cell).says_only("lower", "upper", "start", "end", "unit") for cell in header]
    return filled[-1] > first and (
        any(vague) or any(not header[place].strip() for place in filled) or filled[0] > first
    )


def header_texts(grid: Grid, header_row: int) -> tuple[list[str], range]:
    """Give each column's header, joined from up to three rows; and the rows that it takes, counted from 0."""
    if not header_row:
        return [""] * len(grid.columns), range(0)
    at = header_row - 1
    header, *below = grid.rows(range(at, min(at + 8, grid.height)))
    if grid.names:
        return [tidy(name) for name in header], range(1)
    header[0] = (
        re.sub(r"^\s*#\s+(?=\S)", "", header[0]) if not understand_header(header[0]).says("failed") else header[0]
    )
    tiers, start, stop = [header], at, at + 1
    if len(below) > 1 and _is_lower_tier(below[0], header, below[1:]):
        tiers, stop = [header, below[0]], stop + 1
    if at and _is_upper_tier(above := grid.rows([at - 1])[0], header):
        tiers, start = [above, *tiers], start - 1
    tiers = [*(_spanned(tier, tiers[place + 1]) for place, tier in enumerate(tiers[:-1])), tiers[-1]]
    return [_joined(parts) for parts in zip(*tiers, strict=True)], range(start, stop)


def _spanned(tier: Row, beneath: Row) -> Row:
    """Spread a merged cell's text from its first column, up to where a name beneath stands on its own."""
    repeated = Counter(map(fold, beneath))
    spanned = list(tier)
    for place in range(1, len(tier)):
        phrase = understand_header(beneath[place])
        depends = repeated[fold(beneath[place])] > 1 or not phrase.says("status", "count", "group", "mode", "censored")
        if not tier[place].strip() and beneath[place].strip() and depends:
            spanned[place] = spanned[place - 1]
    return spanned


def _joined(parts: tuple[str, ...]) -> str:
    """Join the tiers of one column's header."""
    last = tidy(parts[-1])
    if len(parts) == 1:
        return "" if is_missing(last) or last == "[-]" else last
    if kind_of(last) in VALUES or month_named(last):
        return last
    words = [tidy(part) for part in parts if kind_of(part) != "empty" and tidy(part) != "[-]"]
    units = [
        f"({word})" if place and unit_named(word) and word[0] not in "([" else word for place, word in enumerate(words)
    ]
    return " ".join(dict.fromkeys(units))


def unique_names(headers: list[str], places: list[int]) -> list[str]:
    """Name the columns. One with no header is named by its letter, and one that repeats a name gains its letter."""
    names: dict[str, None] = {}
    for header, place in zip(headers, places, strict=True):
        name = header[:200] or f"Column {column_letter(place)}"
        while name in names:
            name += f" ({column_letter(place)})"
        names[name] = None
    return list(names)
