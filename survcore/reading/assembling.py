"""From a sheet and its layout to LifeData. Faulty rows are gathered on the way, and the rest is built without them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from survcore.basics.arrays import Ints
from survcore.errors import DataError
from survcore.life_data import LifeData, row_faults
from survcore.reading.cells.numbers import conversion
from survcore.reading.faults import described
from survcore.reading.layouts.sheet import Layout, Sheet, Units, Unusable, named
from survcore.reading.roles.names import ROLES

_FIELDS = ("lower", "upper", "count", "entry", "cutoff")
_BLAMED = {"entry age": ("entry", "entry-date"), "truncation": ("right-truncation",), "count is": ("count",)}
_MAX_PASSES = 30


@dataclass(frozen=True, eq=False)
class Assembly:
    data: LifeData
    source_rows: Ints
    unit: str
    kept: dict[str, pd.DataFrame]


def assemble(sheet: Sheet, layout: Layout) -> Assembly:
    """LifeData checks every row itself, so the impossible ones are looked for only if it refuses."""
    try:
        return _assemble(replace(sheet), layout, careful=False)
    except DataError:
        sheet.faults.clear()
        return _assemble(sheet, layout, careful=True)


def _assemble(sheet: Sheet, layout: Layout, careful: bool) -> Assembly:
    built = [found for part in layout.parts(sheet) if (found := _usable(part, layout, careful))]
    if not built:
        why = described(sheet.faults).partition(". ")[2] if sheet.faults else "All are empty or left out."
        raise DataError(f"No row can be used. {why}")
    session, first = sheet.session, built[0][1]
    own = next((units.unit for _, units in built if units.unit), "")
    file_unit = own if "register" in first.kept else session.settle("file_unit", lambda: own)
    unit = session.settle("unit", lambda: file_unit)
    factor = conversion(file_unit, unit)
    if np.isnan(factor) or (layout.fixed_unit and unit != file_unit):
        raise DataError(f"These ages are in {file_unit or 'no known unit'}, and cannot be converted to “{unit}”.")
    scaled = [_scaled(units, factor * conversion(units.unit or own, own)) for _, units in built]
    columns = {
        name: _joined([getattr(units, name) for units in scaled], [len(units.lower) for units in scaled])
        for name in _FIELDS
    }
    data = LifeData(
        **columns,
        group=_labels([(part.groups(), units) for part, units in built]),
        mode=_labels([(_modes(part, units, sheet), units) for part, units in built]),
    )
    rows = [part.table.rows if units.place is None else part.table.rows[units.place] for part, units in built]
    return Assembly(data, rows[0] if len(rows) == 1 else np.concatenate(rows), unit, first.kept)


def _usable(sheet: Sheet, layout: Layout, careful: bool) -> tuple[Sheet, Units] | None:
    _flag_overfull(sheet)
    for _ in range(_MAX_PASSES):
        notes = list(sheet.session.notes)
        try:
            sheet.check()
            units = layout.build(sheet)
            sheet.check()
            if careful:
                _flag_impossible(sheet, units)
            sheet.check()
        except Unusable:
            assert sheet.spoilt is not None
            sheet.session.notes[:] = [
                note for note in sheet.session.notes if note in notes or note.startswith(("Rows left", "Skipped"))
            ]
            sheet = sheet.only(~sheet.spoilt)
            if not len(sheet):
                return None
        else:
            return sheet, units
    raise DataError(described(sheet.faults))


def _flag_overfull(sheet: Sheet) -> None:
    """Cells past the header do no harm after a last column of remarks."""
    headed = [column for column in sheet.table.columns.values() if column.header] or list(sheet.table.columns.values())
    if sheet.table.overfull and (headed[-1].name in sheet.roles or headed[-1].kind != "text"):
        reason = "the row has more cells than the header, as if a separator stood within a number. Correct it"
        sheet.fault(np.isin(sheet.table.rows, sheet.table.overfull), sheet.columns(*ROLES)[0], reason)


def _flag_impossible(sheet: Sheet, units: Units) -> None:
    size = len(units.lower)
    for reason, rows in row_faults(*(np.broadcast_to(getattr(units, name), size) for name in _FIELDS)).items():
        blamed = [role for words, roles in _BLAMED.items() if words in reason for role in roles]
        column = sheet.column(*blamed, "age", "lower", *ROLES)
        sheet.fault(rows if units.place is None else np.isin(np.arange(len(sheet)), units.place[rows]), column, reason)


def _scaled(units: Units, factor: float) -> Units:
    if np.isnan(factor):
        raise DataError(f"The lists of ages are in different units, one of them {units.unit}. Put them in one unit.")
    if factor == 1:
        return units
    return replace(
        units,
        lower=units.lower * factor,
        upper=units.upper * factor,
        entry=units.entry * factor,
        cutoff=units.cutoff * factor,
    )


def _joined(parts: list[np.ndarray], sizes: list[int]) -> np.ndarray:
    return (
        parts[0]
        if len(parts) == 1
        else np.concatenate([np.broadcast_to(part, size) for part, size in zip(parts, sizes, strict=True)])
    )


def _labels(parts: list[tuple[pd.Categorical | None, Units]]) -> pd.Categorical | None:
    found = [labels if units.place is None else labels[units.place] for labels, units in parts if labels is not None]
    if len(found) > 1:
        return union_categoricals([labels.rename_categories(labels.categories.astype(object)) for labels in found])
    return found[0] if found else None


def _modes(part: Sheet, units: Units, whole: Sheet) -> pd.Categorical | None:
    if part.has("mode"):
        return named(part.column("mode").labels)
    return named(pd.Categorical([""] * len(part))) if whole.has("mode") else None
