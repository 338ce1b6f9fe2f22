"""A column beside the ages may name each row's unit. The ages are then converted to one."""

from dataclasses import replace

import numpy as np

from survcore.basics.arrays import Floats
from survcore.errors import DataError
from survcore.reading.cells.numbers import conversion, convertible, parse_cell
from survcore.reading.layouts.sheet import Sheet
from survcore.reading.questions import quoted
from survcore.reading.roles.names import ROLES
from survcore.reading.table.columns import Column, Scale
from survcore.reading.vocabulary.phrases import unit_named


def in_one_unit(sheet: Sheet) -> Sheet:
    """Replace the role "age-unit" by a factor for each row on the columns of ages."""
    namers = sheet.columns("age-unit")
    if not namers:
        return sheet
    columns, order = dict(sheet.table.columns), list(sheet.table.columns)
    ages = sheet.columns(*(name for name, role in ROLES.items() if role.holds == "ages"))
    for age in [column for column in ages if not column.phrase.unit] or ages:
        namer = next((c for c in namers if order.index(c.name) > order.index(age.name)), namers[-1])
        columns[age.name] = replace(age, scale=_scale(age, namer, sheet))
    roles = {name: role for name, role in sheet.roles.items() if role != "age-unit"}
    return replace(sheet, table=replace(sheet.table, columns=columns), roles=roles)


def _scale(age: Column, namer: Column, sheet: Sheet) -> Scale:
    """Find the factor that converts each row's age to the commonest unit."""
    labels = namer.labels
    units = [unit_named(label) for label in labels.categories]
    if not any(units):
        raise DataError(f"{quoted(namer.name)} names no unit of age, such as hours or km. Take away its role.")
    rows = np.bincount(labels.codes, minlength=len(units))
    named = dict.fromkeys(filter(None, units))
    unit = max(named, key=lambda name: rows[np.equal(units, name)].sum())
    # A filter or a newer file may change the commonest unit, but not the one that the mapping names.
    if (settled := sheet.session.get("file_unit")) in convertible(unit):
        unit = settled
    if len(named) == 1:
        units = [own if label else next(iter(named)) for own, label in zip(units, labels.categories, strict=True)]
    factors = np.array([conversion(own, unit) for own in units])
    if np.any(np.isfinite(factors) & (factors != 1)):
        sheet.session.note(
            "converted", f"{quoted(age.name)} was converted to {unit}, by each row's {quoted(namer.name)}."
        )
    return Scale(namer.name, unit, _but_for_own_units(age, factors.take(labels.codes), unit, sheet))


def _but_for_own_units(age: Column, factors: Floats, unit: str, sheet: Sheet) -> Floats:
    """Exempt from conversion a cell such as "90 days", which names its own unit."""
    decimal = sheet.session.get("decimal")
    if not (own := age.numbers(decimal).unit):
        return factors
    has_own = age.holds(np.ones(len(sheet), bool), lambda text: bool(parse_cell(text, decimal).unit))
    return np.where(has_own, conversion(own, unit), factors)
