"""Which columns name the unit of each row's age."""

from survcore.basics.cache import cached_on_owner
from survcore.reading.questions import ReadSession, quoted, slug
from survcore.reading.roles.names import ROLES
from survcore.reading.table.columns import Column
from survcore.reading.table.table import Table
from survcore.reading.vocabulary.phrases import unit_named

_MAX_NAMES = 12


@cached_on_owner
def names_units(column: Column) -> bool:
    """Under "Shift", "Day" is no unit; and letters alone, such as "H" and "D", need a header that says so."""
    if (
        column.kind != "text"
        or column.n_distinct > _MAX_NAMES
        or column.phrase.says("group", "kind", "stress", "other", "mode")
    ):
        return False
    values = set(column.sample)
    named = [value for value in values if unit_named(value)]
    has_words, has_no_others = any(len(value) > 1 for value in named), len(named) == len(values)
    if column.phrase.says("thing", "number", "measure"):
        return has_words or has_no_others
    return has_words and sum(bool(unit_named(text)) for text in column.sample) > 0.7 * len(column.sample)


def unit_roles(table: Table, roles: dict[str, str], session: ReadSession) -> dict[str, str]:
    """It is asked about if it may belong to another column, or if the ages' header names another unit."""
    columns, found = list(table.columns.values()), {}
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
        found[column.name] = "age-unit"
    return found
