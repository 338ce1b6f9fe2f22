"""The columns that a user clicks, as roles that read the file."""

import pytest

from survcore.reading import open_workbook, read_workbook
from survcore.reading.pointing import ROW_KINDS, block_name, roles_of, roles_of_block, with_roles, with_table_moved
from survcore.reading.questions import by_hand
from survcore.reading.result import details_of
from tests.reading.sheets import as_file, written


def pointing_at(sheet, **entries):
    workbook = open_workbook(as_file(sheet).read())
    return workbook, details_of(read_workbook(workbook, with_table_moved(by_hand(), **entries)))


def settled(workbook, mapping):
    reading = read_workbook(workbook, mapping)
    while reading.questions:
        reading = read_workbook(workbook, reading.questions[0].choices[0].mapping)
    return reading


CASES = {
    "ages": ("x,y,z / 7,10,Failed / 8,20,Running", "BC", "lives", "10 20+"),
    "dates": ("x,y,z / 2024-01-01,2024-01-11,Failed / 2024-01-01,2024-01-21,Running", "ABC", "lives", "10 20+"),
    "intervals": ("x,y,z / 10,20,3 / 20,,4", "AB-", "lives", "10-20 20+"),
    "counts": ("x,y,z / 10,2,1 / 20,1,3", "ABC", "lives", "10*2 10+ 20 20+*3"),
    "repairs": ("x,y / P,2024-01-01 / P,2024-01-11 / P,2024-01-31", "BA", "repairs", None),
    "gaps": ("x,y / 1,10 / 2,30 / 3,20", "B-", "repairs", None),
    "totals": ("x,y,z / P,100,2 / Q,300,1", "BCA", "totals", None),
}


@pytest.mark.parametrize("kind", ROW_KINDS)
def test_each_kind_of_row_is_read_from_its_clicks(kind):
    sheet, clicks, holds, units = CASES[kind]
    workbook, details = pointing_at(sheet)
    columns = {column.letter: column for column in details.table.columns.values()}
    reading = settled(workbook, with_roles(details.mapping, roles_of(kind, [columns.get(each) for each in clicks])))
    assert reading.holds == holds
    if units:
        assert written(reading.data) == sorted(units.split())


@pytest.mark.parametrize(("are_groups", "groups"), [(False, 1), (True, 2)])
def test_every_number_of_a_block_is_a_life(are_groups, groups):
    sheet = "Rig 4,,, / Run,Old,New,Mean / 1,10,30,20 / 2,20,40,30 / Sum,30,70,50"
    workbook, details = pointing_at(sheet, cells=block_name((3, 1), (2, 1)))
    reading = settled(workbook, with_roles(details.mapping, roles_of_block(details.table, are_groups=are_groups)))
    assert (written(reading.data), len(reading.data.by_group())) == (["10", "20", "30", "40"], groups)
