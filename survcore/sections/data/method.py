"""How the file was read. It holds no source rows, so any report may end with it."""

from collections.abc import Iterator

import pandas as pd

from survcore.analysis import Analysis
from survcore.reading import Reading
from survcore.reading.layouts import LAYOUTS
from survcore.reading.roles.names import MEANINGS, ROLES
from survcore.sections.section import Section, Table, part

_MAX_VALUES = 30


@part("how-read", "How the file was read", usual=True)
def how_read(analysis: Analysis) -> Section:
    data, reading = analysis.data, analysis.reading
    layout = LAYOUTS[reading.layout]
    unit = f"Ages are in {reading.unit}." if reading.unit else "The file names no unit of age."
    return Section(
        "How the file was read",
        f"{layout.label}: {layout.help[0].lower()}{layout.help[1:]} {unit}",
        tables=[_roles(reading, data.group is not None), *_statuses(reading)],
        cautions=reading.notes,
    )


def _roles(reading: Reading, grouped: bool) -> Table:
    rows = [(name, ROLES[role].label) for name, role in reading.mapping["roles"].items()]
    rows += [(reading.mapping["group"], "Group")] if grouped and reading.mapping["group"] else []
    return Table("Columns", pd.DataFrame(rows, columns=["Column", "Taken as"]))


def _statuses(reading: Reading) -> Iterator[Table]:
    meanings = reading.mapping.get("statuses", {})
    rows = [(value or "(empty)", MEANINGS[meaning].label) for value, meaning in meanings.items()]
    if len(rows) > _MAX_VALUES:
        rows = [row for row in rows if row[1] != MEANINGS["failed"].label][:_MAX_VALUES]
        rows.append(("Any other", MEANINGS["failed"].label))
    if rows:
        yield Table("Status values", pd.DataFrame(rows, columns=["Value", "Taken as"]))
