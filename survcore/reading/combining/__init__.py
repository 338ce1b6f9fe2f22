"""Several readings as one, in which each is a group."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from survcore.basics.wording import listed, number
from survcore.cautions import Caution, Weight, reworded
from survcore.errors import DataError
from survcore.life_data import LifeData, in_given_order
from survcore.reading.cells.numbers import DAYS, conversion, convertible
from survcore.reading.combining.logs import joined_history, joined_log, joined_totals
from survcore.reading.combining.parts import Part, joined_labels, joined_modes
from survcore.reading.questions import quoted
from survcore.reading.result import Reading, details_of

GROUP_NAME = "File"


def combine_readings(readings: Mapping[str, Reading], factors: Mapping[str, float] | None = None) -> Reading:
    """Join the readings of several files or sheets, so that each is a group.

    Ages are converted to the first unit of age that any of the readings names. A reading that has groups of its own
    keeps them apart, as "Before · Plant 1" and "Before · Plant 2". The groups keep the order of the readings.

    Parameters
    ----------
    readings : dict
        Each group's name, and its reading. All must hold the same kind of rows, and leave no question open.
    factors : dict, optional
        For a reading whose unit cannot be converted or is not named: its name, and the number by which to multiply
        its ages.

    Returns
    -------
    Reading
        All the rows, with every reading's notes. Its `mapping` is the first reading's.

    Raises
    ------
    DataError
        If a question is open, the kinds of rows differ, or a unit needs a factor that is not given.

    Examples
    --------
    >>> import io
    >>> before = sc.read(io.BytesIO(b"Hours,Status\\n410,Failed\\n650,Running\\n"))
    >>> after = sc.read(io.BytesIO(b"Days,Status\\n40,Failed\\n50,Running\\n"))
    >>> both = sc.combine_readings({"Before": before, "After": after})
    >>> both.unit, both.data.by_group()["After"].lower
    ('hours', array([ 960., 1200.]))
    """
    if not readings:
        raise DataError("There is nothing to combine.", "Give at least one reading.")
    for label, reading in readings.items():
        if reading.questions:
            raise DataError(f"{quoted(label)} leaves a question open: {reading.questions[0].text}", "Answer it first.")
    unit = common_unit(list(readings.values()))
    parts = [Part(label, reading, _factor(label, reading, unit, factors or {})) for label, reading in readings.items()]
    check_same_kind(readings)
    tables = {name: _joined_table(parts, name) for name in ("register", "period_counts", "shipments")}
    first = parts[0].reading
    return replace(
        first,
        data=_joined_lives(parts),
        notes=_notes(parts, unit, tables["shipments"] is not None),
        layout=_common_layout(parts),
        unit=unit,
        group_name=GROUP_NAME,
        source_rows=np.concatenate([_source_rows(part.reading) for part in parts]),
        days_per_unit=None if tables["register"] is None else DAYS.get(unit),
        register=tables["register"],
        period_counts=tables["period_counts"],
        shipments=tables["shipments"],
        history=joined_history(parts),
        log=joined_log(parts),
        totals=joined_totals(parts),
        end_age=_common_end_age(parts),
    )


def with_details_of(joined: Reading, one: Reading) -> Reading:
    """Give the joined reading, with the mapping and the table of one of its readings, for the Data page to edit."""
    return replace(joined, mapping=one.mapping, _details=details_of(one))


def common_unit(readings: list[Reading]) -> str:
    """Give the first unit of age that any of the readings names, or ""."""
    return next((reading.unit for reading in readings if reading.unit), "")


def needs_factor(reading: Reading, unit: str) -> bool:
    """Test whether only the user can say how this reading's ages convert to the unit."""
    return reading.unit.casefold() != unit.casefold() and reading.unit not in convertible(unit)


def check_same_kind(readings: Mapping[str, Reading]) -> None:
    """Raise DataError unless the rows of all the readings can stand in one table."""
    kinds = {_kind(reading): label for label, reading in readings.items()}
    if len(kinds) > 1:
        holding = listed(f"{quoted(label)} holds {kind}" for kind, label in kinds.items())
        raise DataError(f"These cannot be compared: {holding}.", "Open each by itself.", code="different-kinds")


def _kind(reading: Reading) -> str:
    if reading.holds != "lives":
        return "a log of repairs" if reading.holds == "repairs" else "totals"
    return "the lives of units" if reading.period_counts is None else "one period's counts at each age"


def _factor(label: str, reading: Reading, unit: str, given: Mapping[str, float]) -> float:
    """Find the factor that converts a reading's ages to the common unit."""
    if label in given:
        if not 0 < given[label] < np.inf:
            raise DataError(f"The factor for {quoted(label)} is {given[label]}.", "Give a number above 0.")
        return float(given[label])
    if needs_factor(reading, unit):
        own = f"is in {reading.unit}" if reading.unit else "names no unit of age"
        raise DataError(
            f"{quoted(label)} {own}, so its ages cannot be converted to {unit}.",
            "Give the number by which to multiply them in `factors`.",
            code="different-units",
        )
    return 1.0 if reading.unit.casefold() == unit.casefold() else conversion(reading.unit, unit)


def _common_layout(parts: list[Part]) -> str:
    layouts = {part.reading.layout for part in parts}
    return "ages" if len(layouts) > 1 and parts[0].reading.holds == "lives" else parts[0].reading.layout


def _source_rows(reading: Reading) -> np.ndarray:
    if reading.holds == "repairs" and reading.data is None:
        return reading.source_rows[:0]
    return reading.source_rows if reading.data is None else reading.source_rows[reading.data.position]


def _joined_lives(parts: list[Part]) -> LifeData | None:
    """Join the lives of the parts, each as a group, in the common unit."""
    lives = [(part, part.reading.data) for part in parts if part.reading.data is not None]
    if not lives:
        return None

    def ages(name: str) -> np.ndarray:
        return np.concatenate([getattr(data, name) * part.factor for part, data in lives])

    return LifeData(
        ages("lower"),
        ages("upper"),
        count=np.concatenate([data.count for _, data in lives]),
        entry=ages("entry"),
        cutoff=ages("cutoff"),
        group=in_given_order(joined_labels([part.groups(data.group, len(data)) for part, data in lives])),
        mode=joined_modes([(data.mode, len(data)) for _, data in lives]),
        stress={
            name: pd.concat([pd.Series(data.stress[name]) for _, data in lives]).to_numpy()
            for name in _shared_stresses([data for _, data in lives])
        },
    )


def _shared_stresses(lives: list[LifeData]) -> list[str]:
    """List the stresses that every part has under the same name and of the same type."""
    return [
        name
        for name, values in lives[0].stress.items()
        if all(type(data.stress.get(name)) is type(values) for data in lives)
    ]


def _joined_table(parts: list[Part], name: str) -> pd.DataFrame | None:
    """Join one of the tables that a layout keeps beside the data, if every reading has it.

    Shipments count their ages in whole periods, so they are joined only if all have the same period.
    """
    tables = [getattr(part.reading, name) for part in parts]
    if any(table is None for table in tables):
        return None
    if name == "shipments" and any(part.factor != 1 for part in parts):
        return None
    if name == "period_counts":
        tables = [
            table.assign(age=table["age"] * part.factor, end=table["end"] * part.factor)
            for part, table in zip(parts, tables, strict=True)
        ]
    groups = [part.groups(table.get("group"), len(table)) for part, table in zip(parts, tables, strict=True)]
    return pd.concat(tables, ignore_index=True).assign(group=joined_labels(groups))


def _common_end_age(parts: list[Part]) -> float | None:
    ends = [(part.reading.end_age or np.inf) * part.factor for part in parts]
    return ends[0] if np.isfinite(ends[0]) and np.allclose(ends, ends[0]) else None


def _notes(parts: list[Part], unit: str, has_shipments: bool) -> list[Caution]:
    """Gather the readings' notes under their labels, and add what joining changed. A note common to all stands once."""
    shared = [note for note in parts[0].reading.notes if all(note in part.reading.notes for part in parts)]
    notes = list(shared)
    for part in parts:
        reading = part.reading
        own = [note for note in reading.notes if note not in shared]
        if part.factor != 1:
            was = f"from {reading.unit} " if reading.unit else ""
            text = f"Its ages were converted {was}to {unit}, by multiplying them by {number(part.factor, 6)}."
            own.append(Caution(text, "converted", Weight.NOTE))
        elif (in_file := reading.mapping.get("file_unit")) and in_file != reading.unit:
            own.append(Caution(f"Its ages were converted from {in_file} to {reading.unit}.", "converted", Weight.NOTE))
        if reading.shipments is not None and not has_shipments:
            text = "Its returns are put at the ends of their periods, since the other files have no such periods."
            own.append(Caution(text, "returns-at-ends"))
        if reading.end_age and _common_end_age(parts) is None:
            text = "Its warranty's end is not that of the other files, so a forecast runs on past it."
            own.append(Caution(text, "different-end-ages"))
        notes += [reworded(note, f"{part.label}: {note}") for note in own]
    return notes
