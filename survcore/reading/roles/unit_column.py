"""Which columns name the unit of each row's age."""

from survcore.reading.questions import ReadSession, quoted, slug
from survcore.reading.roles.names import ROLES
from survcore.reading.roles.traits import names_units
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.phrases import unit_named


def unit_roles(table: Table, roles: dict[str, str], session: ReadSession) -> dict[str, str]:
    """Find them. One is asked about if it may belong to another column, or if the ages' header names another unit."""
    columns, units = list(table.columns.values()), {}
    ages = [column for column in columns if column.name in roles and ROLES[roles[column.name]].holds == "ages"]
    for before, column in zip([None, *columns], columns, strict=False):
        if not ages or column.name in roles or not names_units(column):
            continue
        is_anothers = before and before.kind == "number" and before.name not in roles and not before.is_row_number
        stated = {age.phrase.unit for age in ages}
        if "" not in stated and (is_anothers or stated == set(map(unit_named, column.values))):
            continue
        if "" not in stated or is_anothers:
            text = f"Does {quoted(column.name)} give the unit of {quoted(ages[0].name)} in each row?"
            labels = {"age-unit": "Yes: convert the ages to one unit", "nothing": "No: it is about something else"}
            if session.ask(f"role-{slug(column.name)}", text, labels) == "nothing":
                continue
        units[column.name] = "age-unit"
    return units
