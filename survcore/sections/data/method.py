"""How the file was read. It holds no source rows, so any report may end with it."""

from collections.abc import Iterator

import pandas as pd

from survcore.analysis import Analysis
from survcore.reading import Reading
from survcore.reading.layouts import LAYOUTS
from survcore.reading.result import ReadDetails, details_of
from survcore.reading.roles.conditions import group_columns
from survcore.reading.roles.names import MEANINGS, ROLES
from survcore.sections.needs import ANY_DATA
from survcore.sections.section import Section, Table, part

_MAX_VALUES = 30


@part("how-read", "How the file was read", usual=True, needs=ANY_DATA)
def how_read(analysis: Analysis) -> Section:
    """Say how each file was read. What holds for all the compared files is said once."""
    files = analysis.source.files
    sentences, tables = [], []
    are_alike = all(_is_read_alike(file.reading, files[0].reading) for file in files)
    for file in files[:1] if are_alike else files:
        prefix = "" if are_alike else f"{file.label}: "
        sentences.append(prefix + _layout_words(file.reading))
        tables += [_roles(file.reading, prefix), *_statuses(file.reading, prefix)]
    return Section("How the file was read", " ".join(sentences), tables=tables, cautions=analysis.reading.notes)


def _is_read_alike(first: Reading, second: Reading) -> bool:
    entries = ("layout", "unit", "roles", "stresses", "group", "statuses")
    return all(first.mapping.get(entry) == second.mapping.get(entry) for entry in entries)


def _layout_words(reading: Reading) -> str:
    layout = LAYOUTS[reading.layout]
    unit = f"Ages are in {reading.unit}." if reading.unit else "The file names no unit of age."
    return f"{layout.label}: {layout.help[0].lower()}{layout.help[1:]} {unit}"


def column_uses(details: ReadDetails) -> dict[str, str]:
    """Word what each column in use is taken as: its role, a stress, the group, or several of these."""
    mapping = details.mapping
    uses = {name: [ROLES[role].label] for name, role in mapping.get("roles", {}).items()}
    for name in mapping.get("stresses", []):
        uses.setdefault(name, []).append("Stress")
    for column in [] if details.table is None else group_columns(details.table, mapping.get("group", "")):
        uses.setdefault(column.name, []).append("Group")
    return {name: ", ".join(labels).capitalize() for name, labels in uses.items()}


def _roles(reading: Reading, prefix: str) -> Table:
    rows = list(column_uses(details_of(reading)).items())
    return Table(f"{prefix}Columns", pd.DataFrame(rows, columns=["Column", "Taken as"]))


def _statuses(reading: Reading, prefix: str) -> Iterator[Table]:
    meanings = reading.mapping.get("statuses", {})
    rows = [(value or "(empty)", MEANINGS[meaning].label) for value, meaning in meanings.items()]
    if len(rows) > _MAX_VALUES:
        rows = [row for row in rows if row[1] != MEANINGS["failed"].label][:_MAX_VALUES]
        rows.append(("Any other", MEANINGS["failed"].label))
    if rows:
        yield Table(f"{prefix}Status values", pd.DataFrame(rows, columns=["Value", "Taken as"]))
