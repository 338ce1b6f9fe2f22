"""From a sheet and its layout to the data. Faulty rows are gathered on the way, and the rest is built without them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from survcore.basics.arrays import Floats, Ints, just_above
from survcore.basics.wording import with_unit
from survcore.errors import DataError, NotEstimable
from survcore.life_data import LifeData, RowFault, row_faults
from survcore.reading.cells.numbers import DAYS, conversion
from survcore.reading.faults import describe_faults
from survcore.reading.layouts.layout import Layout
from survcore.reading.layouts.log_rows import Log
from survcore.reading.layouts.sheet import Sheet, Units, Unusable, with_blank_named
from survcore.reading.layouts.totals import Totals
from survcore.reading.layouts.warranty_end import ask_whether_failures_stop, ended_at
from survcore.reading.questions import ReadSession, quoted
from survcore.reading.roles.names import ROLES
from survcore.reading.roles.spellings import merged
from survcore.repair_history import LogDetails, RepairHistory

Built = TypeVar("Built")

_FIELDS = ("lower", "upper", "count", "entry", "cutoff")
_ROLES_AT_FAULT = {
    "entry": ("entry", "entry-date"),
    "before-entry": ("entry", "entry-date"),
    "past-truncation": ("right-truncation",),
    "count": ("count",),
}
_MAX_PASSES = 30


@dataclass(frozen=True, eq=False)
class Assembly:
    """`beside` holds the attributes of a Reading that only some layouts have."""

    data: LifeData | None
    source_rows: Ints
    unit: str
    beside: dict[str, Any] = field(default_factory=dict)


def assemble(sheet: Sheet, layout: Layout[Any]) -> Assembly:
    """Build the data that the layout holds."""
    if layout.holds == "repairs":
        return _assemble_log(*_built_parts(sheet, layout, layout.build)[0], layout)
    if layout.holds == "totals":
        return _assemble_totals(*_built_parts(sheet, layout, layout.build)[0], layout)
    try:  # LifeData checks every row itself, so the impossible ones are looked for only if it refuses
        return _assemble_lives(replace(sheet), layout, layout.build)
    except DataError:
        sheet.faults.clear()
        return _assemble_lives(sheet, layout, lambda part: _without_impossible_rows(part, layout.build(part)))


def _built_parts(sheet: Sheet, layout: Layout[Built], build: Callable[[Sheet], Built]) -> list[tuple[Sheet, Built]]:
    built = [usable for part in layout.parts(sheet) if (usable := _build_usable_rows(part, build))]
    if not built:
        why = describe_faults(sheet.faults) if sheet.faults else "All are empty or left out."
        raise DataError("No row can be used.", why, code="no-usable-row")
    return built


def _build_usable_rows(sheet: Sheet, build: Callable[[Sheet], Built]) -> tuple[Sheet, Built] | None:
    """Build the sheet, again and again without the rows found faulty. None if no row is left."""
    _flag_overfull(sheet)
    session = sheet.session
    for _ in range(_MAX_PASSES):
        notes = list(session.notes)
        try:
            sheet.check()
            sheet.stresses()
            built = build(sheet)
            sheet.check()
        except Unusable:
            assert sheet.spoilt is not None
            session.notes[:] = [n for n in session.notes if n in notes or n.code in ("left-out", "skipped-rows")]
            sheet = sheet.only(~sheet.spoilt)
            if not len(sheet):
                return None
        else:
            return sheet, built
    raise DataError("Too many rows cannot be used.", describe_faults(sheet.faults), code="no-usable-row")


def _flag_overfull(sheet: Sheet) -> None:
    """Mark as faulty the rows with cells past the header. Those do no harm after a last column of remarks."""
    headed = [column for column in sheet.table.columns.values() if column.header] or list(sheet.table.columns.values())
    if sheet.table.overfull and (headed[-1].name in sheet.roles or headed[-1].kind != "text"):
        cause = "the row has more cells than the header, as if a separator stood within a number"
        rows = np.isin(sheet.table.rows, sheet.table.overfull)
        sheet.fault(rows, sheet.columns(*ROLES)[0], RowFault("extra-cells", cause, "Correct it."))


def _settle_unit(session: ReadSession, layout: Layout[Any], own: str, is_dated: bool) -> tuple[str, float]:
    """Settle the unit in which ages are shown, and the factor that converts the file's ages to it."""
    file_unit = own if is_dated else session.settle("file_unit", lambda: own)
    unit = session.settle("unit", lambda: file_unit)
    factor = conversion(file_unit, unit)
    if np.isnan(factor) or (layout.fixed_unit and unit != file_unit):
        reason = f"These ages are in {file_unit or 'no known unit'}, and cannot be converted to “{unit}”."
        raise DataError(reason, code="unit")
    return unit, factor


def _end_age(session: ReadSession, factor: float, unit: str) -> float | None:
    """Return the age past which failures are not recorded, in the file's unit, and tell the user of it."""
    end = session.get("end_age")
    if end is not None:
        age = with_unit(end * factor, unit)
        session.note("end-age", f"Failures are not counted after {age}: units that ran longer are suspended there.")
    return end


def _assemble_lives(sheet: Sheet, layout: Layout[Units], build: Callable[[Sheet], Units]) -> Assembly:
    """Build the lives of every part, in one unit of age, suspended at the end of any warranty."""
    built = _built_parts(sheet, layout, build)
    own = next((units.unit for _, units in built if units.unit), "")
    unit, factor = _settle_unit(sheet.session, layout, own, is_dated="register" in built[0][1].kept)
    each = [_scaled(units, conversion(units.unit or own, own)) for _, units in built]
    ask_whether_failures_stop(sheet.session, each, sheet.session.get("file_unit", own))
    end = _end_age(sheet.session, factor, unit)
    each = [_scaled(units if end is None else ended_at(units, end), factor) for units in each]
    sizes = [len(units.lower) for units in each]
    stresses = [part.stresses() for part, _ in built]
    data = LifeData(
        **{name: _joined([getattr(units, name) for units in each], sizes) for name in _FIELDS},
        group=_by_unit([part.groups() for part, _ in built], each),
        mode=_by_unit([_modes(part, sheet) for part, _ in built], each),
        stress={name: _by_unit([own[name] for own in stresses], each) for name in stresses[0]},
    )
    rows = _by_unit([part.table.rows for part, _ in built], each)
    return Assembly(data, rows, unit, {**each[0].kept, "end_age": end and end * factor})


def _without_impossible_rows(sheet: Sheet, units: Units) -> Units:
    sheet.check()
    size = len(units.lower)
    for fault, rows in row_faults(*(np.broadcast_to(getattr(units, name), size) for name in _FIELDS)).items():
        column = sheet.column(*_ROLES_AT_FAULT.get(fault.code, ()), "age", "lower", *ROLES)
        sheet.fault(rows if units.place is None else np.isin(np.arange(len(sheet)), units.place[rows]), column, fault)
    return units


def _scaled(units: Units, factor: float) -> Units:
    if np.isnan(factor):
        reason = f"The lists of ages are in different units, one of them {units.unit}."
        raise DataError(reason, "Put them in one unit.", code="unit")
    if factor == 1:
        return units
    return replace(units, **{name: getattr(units, name) * factor for name in _FIELDS if name != "count"})


def _joined(parts: list[np.ndarray], sizes: list[int]) -> np.ndarray:
    if len(parts) == 1:
        return parts[0]
    return np.concatenate([np.broadcast_to(part, size) for part, size in zip(parts, sizes, strict=True)])


def _by_unit(columns: list[Any], each: list[Units]) -> Any:
    """Join each part's values for its rows into one value for each row of the data. None if no part has any."""
    parts = [
        values if units.place is None else values[units.place]
        for values, units in zip(columns, each, strict=True)
        if values is not None
    ]
    if len(parts) <= 1:
        return parts[0] if parts else None
    if any(isinstance(part, pd.Categorical) for part in parts):
        labels = [pd.Categorical(part) for part in parts]
        return union_categoricals([own.rename_categories(own.categories.astype(object)) for own in labels])
    return np.concatenate(parts)


def _modes(part: Sheet, whole: Sheet) -> pd.Categorical | None:
    if part.has("mode"):
        return with_blank_named(part.column("mode").labels)
    return with_blank_named(pd.Categorical([""] * len(part))) if whole.has("mode") else None


def _assemble_log(sheet: Sheet, log: Log, layout: Layout[Log]) -> Assembly:
    """Build the history of repairs, and its times between failures as lives."""
    events, is_dated = log.events, log.origin is not None
    unit, factor = _settle_unit(sheet.session, layout, log.unit, is_dated)
    if (end := _end_age(sheet.session, factor, unit)) is not None:
        log = replace(log, end=np.maximum(np.minimum(log.end, end), log.start))
    history = _history(sheet, log, events.repairs, factor)
    downtime_factor = conversion(events.downtime_unit, unit) if events.downtime_unit else np.nan
    details = LogDetails(
        origin=None if log.origin is None else np.rint(log.origin * 86400).astype(np.int64).view("datetime64[s]"),
        age_step=pd.Timedelta(days=DAYS[unit]) if is_dated else None,
        new_at_zero=log.new_at_zero,
        planned=_history(sheet, log, events.is_planned.astype(float), factor) if events.is_planned.any() else None,
        downtime_unit=events.downtime_unit,
        downtime_factor=None if np.isnan(downtime_factor) else downtime_factor,
        assumed=log.assumed,
    )
    try:
        clock_runs_on = (details.downtime_factor or 0.0) if is_dated else 0.0
        gaps = history.gaps(new_at_zero=log.new_at_zero, downtime_factor=clock_runs_on)
    except NotEstimable:
        gaps = None
    rows = sheet.table.rows
    last_rows = rows[events.greatest(np.arange(len(sheet), dtype=float)).astype(np.intp)]
    source_rows = np.concatenate([rows[history.position - len(events.names)], last_rows])
    return Assembly(gaps, source_rows, unit, {"history": history, "log": details, "end_age": end and end * factor})


def _history(sheet: Sheet, log: Log, repairs: Floats, factor: float) -> RepairHistory:
    """Make a history from a row for the end of each system's record, and then the log's rows."""
    events, systems = log.events, len(log.events.names)
    system = np.concatenate([np.arange(systems), events.system])
    is_watched = log.age <= just_above(log.end[events.system])

    def after_ends(values: Floats) -> Floats:
        return np.concatenate([np.zeros(systems), values])

    modes, groups = _modes(sheet, sheet), _group_of_each_system(sheet, log)
    if modes is not None:  # a row that ends a record is no repair, so any mode will do for it
        rows = np.concatenate([np.zeros(systems, np.intp), np.arange(len(sheet))])
        modes = merged(modes, sheet.session.get("mode_names", {}))[rows]
    return RepairHistory(
        pd.Categorical.from_codes(system, pd.Index(events.names, object)),
        np.concatenate([log.end, np.minimum(log.age, log.end[events.system])]) * factor,
        after_ends(repairs * is_watched),
        start=log.start[system] * factor,
        cost=None if events.cost is None else after_ends(events.cost),
        downtime=None if events.downtime is None else after_ends(events.downtime),
        group=None if groups is None else groups[system],
        mode=modes,
    )


def _group_of_each_system(sheet: Sheet, log: Log) -> pd.Categorical | None:
    """Find each system's group. Raises DataError if it changes from row to row."""
    groups = sheet.groups()
    if groups is None:
        return None
    of_system = groups[np.unique(log.events.system, return_index=True)[1]]
    if np.any(of_system.codes[log.events.system] != groups.codes):
        raise DataError(
            f"{quoted(sheet.session.get('group'))} changes within a system's rows, so it cannot group the systems.",
            "Group by a column that has one value for each system, or filter the rows by this one.",
            code="group",
        )
    return of_system


def _assemble_totals(sheet: Sheet, totals: Totals, layout: Layout[Totals]) -> Assembly:
    unit, factor = _settle_unit(sheet.session, layout, totals.unit, is_dated=False)
    frame = totals.frame.assign(exposure=totals.frame["exposure"] * factor)
    if (groups := sheet.groups()) is not None:
        frame["group"] = groups
    return Assembly(None, sheet.table.rows, unit, {"totals": frame})
