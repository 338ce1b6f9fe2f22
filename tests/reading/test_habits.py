"""Ways of keeping a sheet that would give a plausible wrong number if they went unnoticed."""

import pytest

from survcore.reading import read
from tests.reading.sheets import answered, as_file, as_workbook, check, written

MIXED = "Life,Unit,Status / 100,hours,F / 2,Days,F / 300,h,S"


@pytest.mark.parametrize(
    "case",
    [
        (MIXED, "100 48 300+"),
        ("Life,UoM / 100,h / 2,d / 300+,h", "100 48 300+"),
        ("Units,Age,Status / hrs,100,F / weeks,1,F / hrs,300,S", "100 168 300+"),
        ("Alter;Einheit;Status / 100;Stunden;Ausfall / 1,5;Tage;Ausfall / 300;Stunden;läuft", "100 36 300+"),
        ("Life,Unit / 100,hours / 200, / 300,hours", "100 200 300"),
        ("Life,Unit / 100,hours / 2 days,days / 3,days / 5,hours / 6,hours", "100 48 72 5 6"),
        ("From,To,Unit / 1,2,days / 10,20,hours / 30,,hours", "24-48 10-20 30+"),
        ("Entry age,Unit,Age,Unit / 1,days,100,hours / 2,days,3,days / 1,days,90,hours", "24>100 48>72 24>90"),
        ("Hours,Unit,Status / 100,hours,F / 2,days,F / 300,hours,S", "100 48 300+", "role-unit=age-unit"),
        ("Hours,Status,Warranty period,Unit / 100,F,2,years / 200,S,18,months", "100 200+"),
        ("Life,Unit,Status / 100,hours,F / 7000,km,F / 300,hours,S", "100 300+", "unusable-rows=leave-out"),
        ("Life,Unit,Status / 100,hours,F / 7,,F / 2,days,F / 300,hours,S", "100 48 300+", "unusable-rows=leave-out"),
    ],
    ids=lambda case: case[0][:40],
)
def test_a_column_names_each_rows_unit(case):
    reading = check(*case)
    assert reading.unit == "hours"
    assert reading.data.group is None


def test_a_unit_that_cannot_be_converted_is_named():
    text = read(as_file("Life,Unit / 100,hours / 7000,km / 300,hours")).questions[0].text
    assert "(cell B3: “km”): its unit cannot be converted to hours" in text


def test_a_filter_keeps_the_unit_that_the_mapping_names():
    reading = answered(MIXED, mapping=answered(MIXED).mapping | {"filter": [{"column": "Unit", "values": ["days"]}]})
    assert (written(reading.data), reading.unit) == (["48"], "hours")


def test_a_day_shift_is_no_unit():
    assert check("Life,Shift,Status / 10,Day,F / 20,Day,S", "10 20+").unit == ""


CHECKS = [("A", 50, 0), ("B", 50, 0), ("C", 42, 1), ("A", 110, 0), ("B", 86, 1), ("A", 150, 0)]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Unit,Hours,Status", ("Running", "Failed")),
        ("Serial,Hours,Failed", "01"),
        ("Pump,Hours,Status", "SF"),
        ("Unit,Hours,Failure mode", ("", "Seal")),
    ],
)
def test_a_short_uneven_log_is_asked_about(header, words, step):
    log = " / ".join([header, *(f"{unit},{age},{words[failed]}" for unit, age, failed in CHECKS[::step])])
    assert check(log, "42 86 150+", "readings=last").data.group is None
    check(log, "42 86 50+*2 110+ 150+", "readings=each")


def test_a_failed_unit_may_be_listed_again():
    log = "Unit,Hours,Status / A,50,S / B,42,F / C,50,S / A,99,S / B,42,F / C,70,F / A,150,S / B,42,F / C,70,F"
    check(log, "42 70 150+", "readings=last")


def test_an_even_log_may_give_the_mode_in_every_row():
    rows = [
        f"{unit},{age},{mode}" for unit, mode, life in (("A", "Fan", 4), ("B", "Seal", 6)) for age in range(1, life + 1)
    ]
    check(" / ".join(["Engine,Cycle,Failure mode", *rows]), "4 6", "readings=last")


def test_a_long_log_in_the_order_of_its_checks():
    rows = [f"U{unit},{age},{'SF'[age == 30 and unit < 9]}" for age in (10, 25, 30) for unit in range(6000)]
    check(" / ".join(["Serial,Hours,Status", *rows]), "30*9 30+*5991", "readings=last")


@pytest.mark.parametrize(
    "case",
    [
        ("Machine,Hours,Status / A,25,F / A,10,F / A,12,S / B,45,F / B,40,S", "10 25 12+ 45 40+"),
        ("Design,Hours,Failed / A,10,1 / A,25,1 / A,30,0 / B,15,1 / B,40,0", "10 25 30+ 15 40+"),
        ("Serial,Hours,Status / A,10,F / ,20,S / ,30,S / B,15,F", "10 20+ 30+ 15"),
    ],
    ids=lambda case: case[0][:40],
)
def test_other_repeated_names_are_no_log(case):
    check(*case)


@pytest.mark.parametrize(
    "case",
    [
        ("Acme,10,F / ,20,S / Bolt,30,F / ,40,S", "blank-supplier=above"),
        ("Acme,10,F / ,20,S / ,, / Bolt,30,F / ,40,S", ""),
        ("Acme,10,F / ,20,S / Acme subtotal,30, / Bolt,30,F / ,40,S / Bolt subtotal,70,", ""),
        ("Acme,, / ,10,F / ,20,S / Bolt,, / ,30,F / ,40,S", ""),
    ],
    ids=["beside", "empty rows", "subtotals", "above"],
)
def test_a_name_written_once_is_filled_down(case):
    reading = check(f"Supplier,Hours,Status / {case[0]}", {"Acme": "10 20+", "Bolt": "30 40+"}, case[1])
    assert "Each empty cell under “Supplier” was given the name above it." in reading.notes


def test_long_blocks_are_groups_too():
    sheet = "Hours,Status,Design / 10,F,A" + " / 20,S," * 9 + " / 30,F,B" + " / 40,S," * 9
    check(sheet, {"A": "10 20+*9", "B": "30 40+*9"}, "blank-design=above")


def test_names_may_be_missing():
    header = "Supplier,Hours,Status / "
    groups = {"Acme": "10", "Bolt": "30", "(blank)": "20+ 40+"}
    check(header + "Acme,10,F / ,20,S / Bolt,30,F / ,40,S", groups, "blank-supplier=unknown")
    check(header + "Acme,10,F / ,20,S / Acme,10,F / Bolt,30,F / ,40,S", groups | {"Acme": "10*2"})


@pytest.mark.parametrize(
    "sheet",
    [
        "Red = failed /  / Hours / 10 / 25 / 40",
        "Failures in red /  / Hours / 10 / 25 / 40",
        "Hours / 10 / 25 / 40 /  / Highlighted rows are still on test",
        "Bold units had not failed /  / Hours / 10 / 25 / 40",
        "Grün: läuft noch /  / Stunden / 10 / 25 / 40",
        "Hours (yellow = suspended) / 10 / 25 / 40",
        as_workbook(Data=[["Hours"], [10, None, None, "green ones survived"], [25], [40]]),
    ],
    ids=range(7),
)
def test_a_legend_of_colours_is_asked_about(sheet):
    assert "add a column “Status”" in read(as_file(sheet)).questions[0].text
    check(sheet, "10 25 40", "formatting=all-failed")


def test_other_talk_of_colours_is_not():
    check("Colour: black /  / Hours / 10 / 25 / 40", "10 25 40")
    check("Red LED failures /  / Hours / 10 / 25 / 40", "10 25 40")
    check("Red = failed, /  / Hours,Status / 10,F / 25,F", "10 25")
    check("Red = failed /  / Hours / 10 / 25+ / 40", "10 25+ 40")


@pytest.mark.parametrize(
    "case",
    [
        ("Hours,Status,Bearings / 5,S,288 / 15,S,148 / 23,F,1 / 25,S,124", "5+*288 15+*148 23 25+*124", "bearings"),
        ("Hours,Status,Pumps / 10,F,3 / 20,F,5 / 30,F,2 / 40,S,90", "10*3 20*5 30*2 40+*90", "pumps"),
        ("Hours,Mode,Engine / 10,Seal,2 / 20,Shaft,1 / 40,Censored,60", "10*2 20 40+*60", "engine"),
    ],
    ids=lambda case: case[0][:40],
)
def test_batches_of_suspensions_are_asked_about(case):
    check(*case[:2], f"role-{case[2]}=count")


def test_a_covariate_is_not():
    check("Hours,Status,Bay / 10,F,3 / 20,S,7 / 30,F,12 / 40,S,2 / 50,S,9", "10 20+ 30 40+ 50+")
    check("Hours,Status,Nodes / 10,F,40 / 20,S,2 / 30,F,32 / 40,S,3", "10 20+ 30 40+")


def test_number_off_is_a_count():
    check("Hours,Status,No. off / 10,F,2 / 20,S,6", "10*2 20+*6")
