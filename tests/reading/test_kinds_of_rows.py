"""What a row is: logs of repairs, totals, replicates, tests with stresses, and tables with no lifetimes."""

import numpy as np
import pytest

from survcore import DataError
from survcore.reading import read
from survcore.reading.mapping import changed
from survcore.reading.questions import BY_HAND, by_hand
from survcore.reading.result import details_of
from tests.reading.sheets import answered, as_file, as_workbook, check, written

METER = "Machine,Hours,Status / A,10,F / A,25,F / A,30,S / B,15,F / B,40,S"
STOPS = (
    "Asset,Start,End,Work type,Labour cost,Parts cost / P1,2024-01-01 00:00,2024-01-01 06:00,Corrective,10,5 / "
    "P2,2024-01-05 00:00,2024-01-05 12:00,Preventive,1, / P1,2024-01-11 06:00,2024-01-11 07:00,Corrective,20, / "
    "P2,2024-01-21 00:00,2024-01-21 02:00,Breakdown,,"
)


def records(history):
    """As in {"A": ([10, 25], 30)}: each system's ages at its repairs, and the end of its record."""
    ages = [
        np.repeat(history.age, history.repairs.astype(int))[
            np.repeat(history.system, history.repairs.astype(int)) == at
        ]
        for at in range(history.systems)
    ]
    return {name: (own.tolist(), end) for name, own, end in zip(history.names, ages, history.end, strict=True)}


@pytest.mark.parametrize(
    ("sheet", "answers"),
    [
        (METER, ""),
        ("Unit number,Days,Event / A,10,Repair / B,15,Repair / A,25,Repair / A,30,End / B,40,End", ""),
        ("Machine,Hours between failures,Status / A,10,F / A,15,F / A,5,S / B,15,F / B,25,S", ""),
        ("Machine,Hours / A,10 / ,25 / ,30+ / B,15 / ,40+", "blank-machine=above"),
        ("id,start,stop,event / A,10,25,1 / A,0,10,1 / A,25,30,0 / B,0,15,1 / B,15,40,0", ""),
    ],
)
def test_a_log_by_age(sheet, answers):
    reading = answered(sheet, answers)
    assert (reading.holds, records(reading.history)) == ("repairs", {"A": ([10, 25], 30), "B": ([15], 40)})
    assert written(reading.data) == ["10", "15*2", "25+", "5+"]
    assert records(answered(sheet, mapping=reading.mapping).history) == records(reading.history)


def test_each_gap_keeps_the_row_that_ended_it():
    frame = answered(METER).to_frame()
    assert sorted(zip(frame["row"], frame["lower"], strict=True)) == [(2, 10), (3, 15), (4, 5), (5, 15), (6, 25)]


@pytest.mark.parametrize(("answer", "ends"), [("last", [70, 40]), ("greatest", [70, 70]), ("100", [100, 100])])
def test_the_ends_of_records_are_asked_for(answer, ends):
    log = "Pump,Cumulative hours / A,10 / A,25 / A,70 / B,15 / B,40"
    assert answered(log, f"record-end={answer}").history.end.tolist() == ends


@pytest.mark.parametrize(
    ("sheet", "answers"),
    [
        ("Cumulative hours / 3 / 33 / 146 / 227 / 342", "rows=repairs"),
        ("FN,IF,FT / 1,3,3 / 2,30,33 / 3,113,146 / 4,81,227 / 5,115,342", ""),
        ("Machine,Hour meter / M0,3 / M0,33 / M0,146 / M0,227 / M0,342", "rows=repairs"),
        ("TBF / 3 / 30 / 113 / 81 / 115", "rows=repairs"),
    ],
)
def test_one_system(sheet, answers):
    assert answered(sheet, answers).history.age.tolist() == [3, 33, 146, 227, 342]


def test_a_dated_log():
    reading = answered(STOPS, "record-end=whole-log")
    history, log = reading.history, reading.log
    assert records(history) == {"P1": ([0, 10.25], 20), "P2": ([20], 20)}
    assert history.downtime == pytest.approx([6, 1, 2])
    np.testing.assert_array_equal(history.cost, [15, 20, np.nan])
    assert (records(log.planned)["P2"], str(log.origin[0])) == (([4], 20), "2024-01-01T00:00:00")
    assert reading.data.age[reading.data.is_failure] == pytest.approx([10])  # from the return to service
    assert read(as_file(STOPS)).questions[0].answer("2023-12-22 to 2024-01-31")["answers"]
    assert answered(STOPS, "record-end=2023-12-22-to-2024-01-31").history.end.tolist() == [40, 40]


def test_a_log_is_read_in_any_spelling_of_its_numbers():
    log = "Machine;Hours;Status;Cost / A;410;F;$90 / A;1.130;F;$1.200 / A;2.000;S; / B;655;F;$15 / B;2.000;S;"
    history = answered(log).history
    assert (history.age.tolist(), history.cost.tolist()) == ([410, 1130, 655], [90, 1200, 15])


def test_dates_in_service_give_a_log_its_ages():
    log = "Truck,In service,Failure date / A,2024-01-01,2024-01-11 / A,2024-01-01,2024-02-10 / "
    log += "A,2024-01-01,2024-01-21 / B,2024-01-06,"
    assert records(answered(log, "rows=repairs record-end=whole-log").history) == {
        "A": ([10, 20, 40], 40),
        "B": ([], 35),
    }


@pytest.mark.parametrize(
    "case",
    [
        ("Hours,Status,Group / 10,F,A / 20,F,A / 30,F,A / 40,F,A / 80,F,A", "10 20 30 40 80"),
        ("Batch,Hours,Status / A,10,F / A,25,F / A,31,F / B,15,F / B,22,F / B,47,F", "10 25 31 15 22 47"),
        ("Odometer / 214 / 228 / 370 / 815", "214 228 370 815"),
        ("Pump / 214 / 815 / 228 / 370", "214 228 370 815"),
        ("Serial,Failure date,Hours / a,2024-03-01,9 / b,2024-01-05,20 / c,2024-06-01,14", "9 20 14"),
        (
            "Pump,Installed,Failed,As of / A,2024-01-01,2024-01-11,2024-03-01 / "
            "A,2024-01-11,2024-02-10,2024-03-01 / A,2024-02-10,,2024-03-01",
            "10 30 20+",
        ),
        ("Hours,Cr,Nb,N,Mo / 118,18.5,0,1,2 / 342,19.2,1,1,3 / 905,19.9,3,2,2", "118 342 905"),
        ("Order type,Days in service / PM01,312 / PM01,145", "312 145"),
        ("slope,cycle life / 0.0021,1410 / 0.0054,980 / 0.0033,1225", "1410 980 1225"),
        ("time,time2,event / 1,2,3 / 4,9,0 / 5,,1 / 6,,2", "1-2 4+ 5 <6"),
        ("Hours,Mode / 10,Seal / 20,Lost pressure", "10 20", "status-lost-pressure=failed"),
        ("Hours,Nb / 118,0 / 342,1 / 905,3", "118 342 905", "is-count=no"),
    ],
    ids=lambda case: case[0][:40],
)
def test_lives_that_look_like_something_else(case):
    assert check(*case).holds == "lives"


def test_a_status_may_carry_free_text():
    rows = [f"{age},Failed - RMA {4000 + age} see report" if age % 3 else f"{age},Running" for age in range(1, 601)]
    reading = answered(" / ".join(["Hours,Status", *rows]))
    assert (reading.data.failures, reading.mapping["statuses"]) == (400, {"Failed": "failed", "Running": "suspended"})


def test_a_status_of_errors_is_not_dropped():
    with pytest.raises(DataError, match=r"cell B2: “#REF!”.*formula's error"):
        read(as_file("Hours,Status / 50,#REF! / 150,#REF!"))


def test_totals():
    reading = answered("Conveyor,Days observed,Failures,MTBF / C1,1460,6,243 / C2,1095,11,99 / C3,1825,4,456")
    assert (reading.holds, reading.data, reading.unit) == ("totals", None, "days")
    assert reading.totals.to_dict("list") == {
        "name": ["C1", "C2", "C3"],
        "exposure": [1460, 1095, 1825],
        "failures": [6, 11, 4],
    }
    fleets = "Model,Units,Hours,Failures,MTBF / X,10,900,6,1 / Y,20,400,11,1 / Z,5,700,4,1"
    assert answered(fleets, "exposure=each").totals["exposure"].tolist() == [9000, 8000, 3500]


@pytest.mark.parametrize(
    ("sheet", "seems"),
    [
        (
            "Hours,Pad 1,Pad 2,Pad 3" + "".join(f" / {250 * k},{0.11 * k},{0.13 * k},{0.09 * k}" for k in range(1, 8)),
            "readings",
        ),
        (
            "Disk No.,Hours,Error" + "".join(f" / {u},{500 * k},{u + 0.3 * k}" for u in (7, 8, 9) for k in range(4)),
            "readings",
        ),
        ("Unit,0 h,100 h,500 h,1000 h / a,9.5,9.1,8.2,7.7 / b,9.9,9.2,8.8,7.1 / c,9.6,9.3,8.1,7.9", "readings"),
        ("t,rel / 1,0.97 / 2,0.95 / 3,0.93 / 4,0.91 / 5,0.88", "a curve"),
        ("Event,Downtime (h) / a,2.5 / b,7 / c,1", "downtimes"),
        ("Specimen,Diameter (mm),UTS (MPa) / a,6.1,310 / b,5.9,322 / c,6.0,305", "things and their properties"),
    ],
)
def test_a_table_without_lives_says_what_it_seems_to_be(sheet, seems):
    with pytest.raises(DataError, match=seems) as refusal:
        read(as_file(sheet))
    assert refusal.value.code == "no-lives"
    assert refusal.value.remedy
    (question,) = read(as_file(sheet), by_hand()).questions
    assert (question.name, seems in question.text) == (BY_HAND, True)


def test_every_question_ends_with_pointing_at_the_columns():
    sheet = "Hours,Km,Censored / 10,500,1 / 20,900,0"
    questions = read(as_file(sheet)).questions
    assert [question.choices[-1].name for question in questions] == [BY_HAND, BY_HAND]
    pointing = read(as_file(sheet), questions[0].choices[-1].mapping)
    assert [question.name for question in pointing.questions] == [BY_HAND]
    assert written(answered(sheet, mapping=changed(pointing.mapping, roles={"Km": "age"})).data) == ["500", "900"]


def test_a_block_of_cells():
    sheet = "x,y,z / 1,2,3 / a,50,60 / b,70,80 / 9,9,9"
    roles = dict.fromkeys(["Column B", "Column C"], "replicate-ages")
    reading = answered(sheet, mapping={"cells": "B3:C4", "roles": roles})
    assert (written(reading.data), reading.source_rows.tolist()) == (["50", "60", "70", "80"], [3, 4, 3, 4])


def test_stresses_are_kept_and_crossed():
    rows = [f"{10 * volts + heat + k},{heat},{volts} V" for heat in (85, 125) for volts in (16, 25) for k in (1, 2)]
    data = answered(" / ".join(["Hours,Temp (°C),Bias", *rows])).data
    assert list(data.by_group()) == ["85 °C, 16 V", "85 °C, 25 V", "125 °C, 16 V", "125 °C, 25 V"]
    assert data.stress["Bias"].tolist() == [16, 16, 25, 25] * 2


def test_measured_stresses_are_grouped_by_their_settings_and_keep_their_values():
    measured = [84.6, 85.1, 85.3, 84.9, 124.2, 125.4, 125.0, 124.8]
    sheet = " / ".join(["Hours,Temperature", *(f"{900 - 7 * k * k},{heat}" for k, heat in enumerate(measured))])
    data = answered(sheet).data
    assert (list(data.by_group()), data.stress["Temperature"].tolist()) == (["85", "125"], measured)
    assert "pooled-stresses" in [note.code for note in answered(sheet, mapping={"group": ""}).notes]


def test_a_stress_with_a_gap_is_not_dropped_in_silence():
    sheet = "Hours,Volts / 90,10 / 70,10 / 20, / 31,20 / 12,20"
    assert "incomplete-stress" in [note.code for note in answered(sheet).notes]
    assert answered(sheet, "unusable-rows=leave-out", {"stresses": ["Volts"]}).data.stress["Volts"].sum() == 60


def test_replicates():
    check("Volts,Sample 1,Sample 2,Sample 3 / 10,910,845,1020 / 20,310,280,", {"10": "910 845 1020", "20": "310 280"})
    unnamed = "I1,I2,R1,R2,R3 / 1.5,1.5,910,845,1020 / 2.5,2.3,610,580,333"
    check(unnamed, "910 845 1020 610 580 333", "rows=lives columns=replicates")


def test_run_outs():
    sheet = "Cycles / 84200 / 5000000 / 131500 / 5000000 / 5000000"
    check(sheet, "84200 131500 5000000+*3", "run-outs=suspended")
    check(sheet, "84200 131500 5000000*3", "run-outs=failed")
    check("Months / 3 / 3 / 4 / 4 / 4 / 5 / 5 / 5", "3*2 4*3 5*3")


WARRANTY = "Lot,Shipped,2024-02,2024-03,2024-04,2024-05 / 2024-01,100,3,4,, / 2024-02,100,,2,5, / 2024-03,100,,,3,4"


def test_a_warranty_that_ends():
    reading = check(WARRANTY, "1*8 2*13 2+*279", "warranty-end=ends")
    assert (reading.end_age, reading.shipments["age"].max()) == (2, 2)
    check(WARRANTY, "1*8 2*13 4+*93 3+*93 2+*93", "warranty-end=no-returns")


def test_returns_that_fade_away_are_no_end_of_a_warranty():
    chart = "Lot,Shipped,1,2,3,4,5,6 / a,900,20,9,3,1,0,0 / b,900,22,8,2,0,0, / c,900,19,7,4,1,,"
    assert answered(chart).end_age is None


def test_an_end_can_be_set_for_any_layout():
    assert written(answered("Hours / 10 / 50 / 70+", mapping={"end_age": 48, "unit": "days"}).data)[1:] == ["2+*2"]
    assert written(answered("From,To / 0,10 / 10,30 / 40,50", mapping={"end_age": 20}).data) == ["10+", "20+", "<10"]
    assert records(answered(METER, mapping={"end_age": 20}).history) == {"A": ([10], 20), "B": ([15], 20)}
    register = "Installed,Failed,As of / 2024-01-01,2024-01-31,2024-03-01 / 2024-01-01,2024-01-05,2024-03-01"
    kept = answered(register, mapping={"end_age": 10}).register
    assert ((kept["end"] - kept["start"]).dt.days.tolist(), kept["failed"].tolist()) == ([10, 4], [False, True])


def test_a_worked_sheet():
    first = [["Tag", "Life (h)"], ["a", 820], ["b", 130], ["c", 470], []]
    ranked = [["Rank", "Life (h)", "Median rank"], [1, 130, 0.21], [2, 470, 0.5], [3, 820, 0.79]]
    check(as_workbook(Data=[*first, ["Ranked"], *ranked]), "130 470 820")
    check(as_workbook(Data=[*first, ["Unit", "Km"], ["d", 5], ["e", 7]]), "5 7", "table=second")
    check("Hours,Status,,Fit,Value / 10,F,,Shape,1.6 / 25,S,,Scale,30 / ,,,B10,7", "10 25+")


def test_spellings_are_offered_for_merging():
    names = ["CAT 777"] * 3 + ["CAT777", "Caterpillar 777", "CAT 785", "CAT 785", "CAT 785"]
    sheet = " / ".join(["Hours,Model", *(f"{90 - age * age},{name}" for age, name in enumerate(names))])
    reading = answered(sheet)
    spellings = details_of(reading).spellings
    assert spellings == {"CAT777": "CAT 777", "Caterpillar 777": "CAT 777"}
    assert "spellings" in [note.code for note in reading.notes]
    merged = answered(sheet, mapping=changed(reading.mapping, merged_names=spellings)).data
    assert {name: units.units for name, units in merged.by_group().items()} == {"CAT 777": 5, "CAT 785": 3}


@pytest.mark.parametrize(
    ("sheet", "roles", "units"),
    [
        (METER, {"Hours": "age", "Status": "status"}, "10 15 25 30+ 40+"),
        ("Volts,Cycles / 5,900 / 5,900 / 5,900 / 9,31", {"Cycles": "age"}, "31 900*3"),
    ],
)
def test_a_mapping_of_the_first_release_reads_as_it_did(sheet, roles, units):
    mapping = {"columns": sheet.partition(" / ")[0].split(","), "roles": roles, "group": "", "layout": "ages"}
    reading = answered(sheet, mapping=answered(sheet, mapping=mapping).mapping)
    assert (reading.holds, written(reading.data), reading.data.stress) == ("lives", units.split(), {})


@pytest.mark.parametrize(
    ("sheet", "answers", "units"),
    [
        ("Life,Bay / 10,3 / 25,7", {"role-bay": "count"}, "10*3 25*7"),
        ("Time,Fraction failed / 10,0.1 / 20,0.4", {"row-is-unit": "yes"}, "10 20"),
        ("Downtime / 2 / 7", {"clock": "downtime"}, "2 7"),
        ("times,failures / 25,1 / 55,2 / 97,2 / 146,4 / 201,5", {"survivors": "none"}, "25 55*2 97*2 146*4 201*5"),
    ],
)
def test_answers_of_the_first_release_work_where_nothing_is_asked_now(sheet, answers, units):
    assert written(answered(sheet, mapping={"answers": answers}).data) == sorted(units.split())


@pytest.mark.parametrize(("slope", "stresses"), [(0, []), (9, ["Temperature"])])
def test_readings_of_many_units_are_a_stress_only_if_life_follows_them(slope, stresses):
    random = np.random.default_rng(5)
    heat = np.round(random.normal(100, 15, 400), 1)
    lives = np.round(random.weibull(3, 400) * (2000 - slope * heat))
    rows = (f"{life},{temperature}" for life, temperature in zip(lives, heat, strict=True))
    assert list(answered(" / ".join(["Life,Temperature", *rows])).data.stress) == stresses


def test_replicates_may_be_headed_by_bare_numbers():
    check(
        "Voltage,1,2,3 / 10,910,845,1000+ / 20,310,280,350",
        {"10": "910 845 1000+", "20": "310 280 350"},
        "columns=replicates",
    )


def test_columns_headed_by_temperatures_are_no_readings_over_time():
    sheet = "Sample,40 C,60 C,80 C / 1,910,445,120 / 2,810,380,150"
    assert answered(sheet, "columns=groups").data.units == 6


def test_temperatures_written_in_the_cells_are_a_stress():
    check("Condition,Hours / 85C,900 / 85C,800 / 125C,200 / 125C,310", {"85C": "900 800", "125C": "200 310"})


def test_a_worked_sheet_with_results_beside_and_a_curve_below():
    curve = " / ".join(f"{age},{np.exp(-age / 76):.3f},,," for age in range(10, 90, 10))
    lives = "Time to failure,Median rank,,Beta,1.4 / 16,0.16,,Eta,76 / 34,0.39,,, / 53,0.61,,, / 75,0.84,,,"
    check(f"{lives} / ,,,, / Time,Reliability,,, / {curve}", "16 34 53 75")


@pytest.mark.parametrize(
    ("sheet", "choice"),
    [("Cycles,Nb,Status / 120,2,F / 340,3,S", "no"), ("Life,H / 120,12 / 340,3 / 500,15", "nothing")],
)
def test_the_symbol_of_an_element_is_likelier_no_count(sheet, choice):
    assert read(as_file(sheet)).questions[0].choices[0].name == choice


def test_a_summary_beside_the_data_counts_no_units():
    lives = "Hours,Status,,Summary,Qty / 10,F,,Failed,4 / 25,S,,Running,1 / 30,F,,, / 45,F,,, / 70,F,,,"
    check(lives, "10 25+ 30 45 70")


def test_the_faults_under_a_header_for_failure_are_asked_about_at_once():
    sheet = "Months,Failure / 10,Stator / 25, / 30,Pump / 45,Relay"
    check(sheet, "10 25+ 30 45", "other-statuses=failed status-blank=suspended")


def test_totals_may_count_their_suspensions_too():
    sheet = "Class,Failures,Suspensions,Years,MTBF / Seal,38,12,94,2.47 / Motor,14,10,80,5.71 / Valve,21,19,85,4.05"
    assert answered(sheet).totals["failures"].sum() == 73
