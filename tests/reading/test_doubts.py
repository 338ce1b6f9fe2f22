"""Tables that could be read as lives but give no evidence of it, and lists of lives that look a little like them."""

import numpy as np
import pytest

from survcore import DataError
from survcore.reading import read
from tests.reading.sheets import answered, as_file

RANDOM = np.random.default_rng(16)
SIZE = 36
LIVES = np.round(1000 * RANDOM.weibull(2, SIZE) + 1, 1)


def noise(mean=10.0, spread=1.0):
    return np.round(RANDOM.normal(mean, spread, SIZE), 2)


def table(**columns):
    rows = zip(*columns.values(), strict=True)
    return " / ".join([",".join(columns), *(",".join(map(str, row)) for row in rows)])


def first_choice(sheet):
    question = read(as_file(sheet)).questions[0]
    return question.name, question.choices[0].name


WEEKS = np.repeat([1, 3, 10], 12)
DATES = np.datetime64("2024-01-01") + RANDOM.permutation(300)[:SIZE]
UNEVEN = np.sort(LIVES)
WITHOUT_LIVES = {
    "as many rows at each age": (table(Weeks=WEEKS, Pull=noise()), "readings"),
    "few ages and a drift": (table(Weeks=np.repeat([1, 3, 10], [6, 10, 20]), Pull=np.sort(noise())), "readings"),
    "even steps that start again": (table(Time=np.tile(np.arange(5, 65, 5), 3), Flow=noise()), "readings"),
    "a smooth signal": (table(Time=UNEVEN, Accel=np.round(np.sin(np.arange(SIZE) / 3), 3)), "readings"),
    "a series with a flag": (
        table(Hours=np.arange(1, SIZE + 1) * 24, Vibration=noise(), Failed=[0] * 33 + [1] * 3),
        "readings",
    ),
    "only modes": (table(Cause=["Seal", "Shaft"] * 18, Sev=noise(), Occ=noise(), Det=noise(), Q=LIVES), "other"),
    "two unnamed quantities": (table(Brain=noise(), Body=noise(30, 9)), "other"),
    "a time that follows a size": (table(Climb=np.round(LIVES * noise(3, 0.1), 1), Time=LIVES), "other"),
    "the time of something else": (table(Response_time=LIVES, Queue=noise(), Threads=noise(50, 9)), "other"),
    "numbers of failures": (table(Site=[f"S{k}" for k in range(SIZE)], Failures=RANDOM.poisson(5, SIZE)), "other"),
    "counts from period 0": ("Period,Units / 0,310 / 1,280 / 2,450 / 3,390", "other"),
    "failures by period": (table(Year=[1, 2, 3] * 12, Service=LIVES.astype(int), Incidents=WEEKS + 3), "other"),
    "hours of work": (table(Technician=["Ann", "Bo", "Cy", "Di"] * 9, Hours=noise(5)), "downtimes"),
    "averages for each asset": (table(Hours=LIVES, MTBF=noise(300, 40)), "other"),
    "ages so far": (table(Current_hours=LIVES), "other"),
    "two dates of a claim": ("Opened,Settled / 2024-01-05,2024-03-01 / 2024-01-09,2024-02-11 / 2024-02-02,", "other"),
    "fitted parameters": (table(Shape=noise(2, 0.3), Scale=LIVES, Median_life=np.round(0.8 * LIVES)), "other"),
    "one age for all": (table(Part=[f"R{k}" for k in range(SIZE)], Mission_time=[500] * SIZE), "other"),
    "planned jobs": (table(Job=["Lubrication", "Cleaning", "Paint", "Greasing"] * 9, Minutes=noise(30)), "downtimes"),
    "a measurement that drifts": (table(Years=LIVES / 100, Thickness=noise(0, 0.4) + 30 - LIVES / 300), "readings"),
    "a daily record": (
        table(Date=np.datetime64("2024-01-01") + np.arange(SIZE) // 2, Machine=["A", "B"] * 18, Run_time=LIVES),
        "readings",
    ),
    "an unnamed reading that only falls": (table(Days=UNEVEN, Kappa=np.round(90 - UNEVEN**0.5, 2)), "readings"),
    "an age with no header": (table(**{"": LIVES}, Ra=noise(), Rz=noise(), Rq=noise()), "other"),
    "goods for sale": (table(Year=[2015, 2018, 2021] * 12, Km=LIVES, Price=noise(900, 90)), "other"),
    "a time among unrelated numbers": (table(Time=LIVES, Pitch=noise(), Yaw=noise(900, 90)), "other"),
    "snapshots of sensors": (table(Hours=LIVES, Temperature=noise(), Pressure=noise(), Vibration=noise()), "other"),
    "a planned life": (table(Part=[f"R{k}" for k in range(SIZE)], Design_life=LIVES), "other"),
    "a predicted life": (table(Remaining_life=LIVES), "other"),
    "the upkeep of assets": (table(Asset=range(SIZE), Hours=LIVES, Criticality=["A", "B"] * 18), "other"),
    "the states of assets": (table(Hours=LIVES, Status=["Active", "Standby", "Idle"] * 12), "other"),
    "subgroups of a control chart": (table(x1=noise(74, 0.1), x2=noise(74, 0.1), x3=noise(74, 0.1)), "other"),
    "two measurements of each thing": (table(Lot_A=LIVES, Lot_B=np.round(LIVES * noise(1, 0.05))), "other"),
    "hours in each month": (table(Month=np.datetime64("2021-01") + np.arange(SIZE), Hours=noise(600, 20)), "readings"),
    "inspections": (table(Inspector=["Ann", "Bo"] * 18, Result=["Pass", "Fail"] * 18, Minutes=noise(30)), "downtimes"),
    "percentiles": (table(Percentile=UNEVEN, Lower=np.round(0.8 * UNEVEN), Upper=np.round(1.3 * UNEVEN)), "other"),
    "strength that is left": (table(Years=LIVES, **{"Remaining strength (%)": noise(90, 9) - LIVES / 25}), "readings"),
    "successive failures": (table(Failure_1=LIVES, Failure_2=LIVES + 400, Failure_3=LIVES + 900), "repairs-across"),
    "a countdown": (table(TTF=200 - np.arange(SIZE), Sensor=LIVES, Event=[1] * SIZE), "readings"),
    "a laboratory's analyses": (table(Hours=LIVES, **{f"El{k}": noise() for k in "ABCDEFGHIJK"}), "other"),
    "a Pareto table": ("Reason,Hours,Share / Jam,80,40 / Ice,50,25 / Oil,40,20 / Belt,18,9 / Cap,12,6", "downtimes"),
}  # fmt: skip


@pytest.mark.parametrize(("sheet", "kind"), WITHOUT_LIVES.values(), ids=WITHOUT_LIVES)
def test_a_table_with_no_evidence_of_lives_is_asked_about(sheet, kind):
    assert first_choice(sheet) == ("rows", kind)
    with pytest.raises(DataError) as refusal:
        read(as_file(sheet), {"answers": {"rows": kind}})
    assert refusal.value.code == "no-lives"
    as_lives = read(as_file(sheet), {"answers": {"rows": "lives"}})
    assert "rows" not in [question.name for question in as_lives.questions]


WITH_LIVES = {
    "a covariate": table(Hours=LIVES, Thickness=noise()),
    "sorted beside a covariate": table(Hours=UNEVEN, Thickness=noise()),
    "many covariates": table(Cycles=LIVES, Alpha=noise(), Beta=noise(), Gamma=noise(), Kappa=noise()),
    "a logarithm": table(Hours=UNEVEN, Transformed=np.round(np.log(UNEVEN) + 1e4, 5)),
    "an unnamed stress": table(Sigma=np.round(9e4 - 40 * LIVES + noise(0, 900), 1), Cycles=LIVES),
    "whole months": table(Months=np.ceil(LIVES / 300).astype(int), Thickness=noise()),
    "a status at few ages": table(Weeks=WEEKS, Status=["F", "S"] * 18, Thickness=noise()),
    "tiny sorted ages": table(Age=UNEVEN * 1e-14, Status=["Failed"] * SIZE),
    "weekly tests": table(Tested=np.datetime64("2024-01-01") + 7 * np.arange(SIZE), Hours=LIVES),
    "a bare word for the data": table(Data=LIVES, Cost=noise(900, 90), Downtime=noise()),
    "a status beside dates": table(Wert=LIVES, Date=DATES, Result=["Failed", "Running"] * 18),
    "a status among unrelated numbers": table(t=LIVES, Status=["F", "S"] * 18, bmi=noise(25, 3), Yaw=noise()),
    "a design's name": table(Design_life_A=LIVES),
    "ages so far, with a status": table(Current_hours=LIVES, Status=["F", "S"] * 18),
    "a price": table(Hours=LIVES, Price=noise(900, 90)),
    "a constant in the same unit": table(Hours_to_failure=LIVES, Horizon_hours=[8760] * SIZE),
}


@pytest.mark.parametrize("sheet", WITH_LIVES.values(), ids=WITH_LIVES)
def test_lives_beside_other_numbers_need_no_question(sheet):
    assert answered(sheet).data.units == SIZE


def test_a_running_total_of_failures_is_a_log():
    sheet = table(Time=UNEVEN, Failures=range(1, SIZE + 1))
    assert answered(sheet, "rows=repairs").history.total_repairs == SIZE
    assert answered(sheet, "rows=lives").data.units == SIZE


def test_downtimes_beside_evenly_spread_ages_are_a_log():
    sheet = table(Hours=np.round(np.cumsum(RANDOM.exponential(90, SIZE)), 1), Downtime=noise())
    assert first_choice(sheet) == ("rows", "repairs")


def test_a_report_in_a_log_is_a_failure():
    sheet = "Printer,Days,Event / A,4,Report / A,9,Report / A,20,End / B,7,Report / B,15,End / C,12,End"
    history = read(as_file(sheet), {"answers": {"rows": "repairs"}}).history
    assert (history.systems, history.total_repairs) == (3, 3)


def test_each_asset_with_its_last_failure_is_no_log():
    sheet = "Id,MTBF,Last failure / 11,700,2024-01-05 / 12,640,2024-03-09 / 13,910,2024-02-11 / 14,505,2024-06-30"
    with pytest.raises(DataError) as refusal:
        read(as_file(sheet))
    assert refusal.value.code == "no-lives"


def test_a_time_that_is_a_setting_is_offered_after_the_lives():
    sheet = table(Anneal_time_hrs=[1, 2, 4] * 4, Cycles=LIVES[:12])
    assert first_choice(sheet) == ("clock", "cycles")


def dated_log(header, entries):
    days = np.datetime64("2024-01-01") + np.cumsum(np.arange(len(entries)) % 5 + 1)
    return table(Date=days, Machine=["A", "A", "B", "B"] * (len(entries) // 4), **{header: entries})


def test_a_repair_in_the_row_after_its_failure_is_not_counted_again():
    sheet = dated_log("Event", ["Failure", "Repair"] * 6)
    assert answered(sheet, "status-repair=planned record-end=whole-log").history.total_repairs == 6


def test_reasons_to_stop_beside_a_breakdown_are_asked_about():
    sheet = dated_log("Reason", ["Breakdown", "Rain", "Rain"] * 4)
    assert answered(sheet, "status-rain=planned record-end=whole-log").history.total_repairs == 4


def test_the_meter_of_one_machine_is_likelier_a_log():
    assert first_choice(table(Machine=["L1"] * 5, Hour_meter=UNEVEN[:5], Event=["Failure"] * 5)) == ("rows", "repairs")


def test_failures_and_hours_by_month_are_totals():
    months = np.datetime64("2021-01") + np.arange(SIZE)
    assert first_choice(table(Month=months, Failures=np.arange(SIZE) * 7 % 6, Hours=LIVES)) == ("rows", "totals")


def test_uptimes_and_downtimes_of_named_machines_are_a_log():
    assert first_choice(table(Machine=["A", "B"] * 18, Uptime=LIVES, Downtime=noise())) == ("rows", "repairs")


def test_a_column_of_survival_probabilities_is_no_clock():
    sheet = "Time,At risk,Failures,Survival / 5,10,1,0.9 / 9,9,2,0.7 / 21,7,3,0.4"
    assert answered(sheet).data.units == 10


def test_failure_no_numbers_the_failures_and_counts_no_survivors():
    sheet = table(Machine=["A"] * 18 + ["B"] * 18, Failure_No=[*range(1, 19)] * 2, Hours=LIVES)
    assert first_choice(sheet) == ("rows", "repairs")


def test_a_bare_min_and_max_among_other_numbers_are_limits():
    least = np.arange(SIZE) % 4 + 1
    sheet = table(Item=[f"K{place}" for place in range(SIZE)], Stock=least * 7 % 9, Min=least, Max=least + 9)
    assert first_choice(sheet) == ("rows", "other")
    assert answered("Min,Max,Count / 0,10,2 / 10,20,5 / 20,30,3").data.units == 10


def test_a_row_for_each_day_with_one_flag_is_no_log_and_no_list_of_lives():
    days = np.datetime64("2024-01-01") + np.arange(SIZE)
    sheet = table(Machine=["A"] * 18 + ["B"] * 18, Date=days, Failure=[1] * SIZE)
    assert first_choice(sheet) == ("rows", "other")
    assert answered(sheet, "rows=repairs record-end=own").history.systems == 2


PARTS = "Valve,2,9000,11,7 / Pump,1,9000,4,3 / Lamp,4,9000,25,20 / Radio,2,9000,9,2"


@pytest.mark.parametrize("fitted", ["QPA", "Qty per aircraft"])
@pytest.mark.parametrize(("counted", "failures"), [("failures", [7, 3, 20, 2]), ("removals", [11, 4, 25, 9])])
def test_removals_and_failures_in_a_fleets_hours_are_totals(fitted, counted, failures):
    sheet = f"Part,{fitted},Fleet hours,Removals,Failures / {PARTS}"
    totals = answered(sheet, f"failed-column={counted} exposure=each").totals
    assert totals["failures"].tolist() == failures
    assert totals["exposure"].tolist() == [18_000, 9_000, 36_000, 18_000]


def test_one_answer_tells_the_survivors_word_from_several_unknown_faults():
    words = ["hel", "spricka", "hel", "rost", "glapp", "hel", "brand"]
    sheet = table(Hours=LIVES[:7], Status=words)
    assert answered(sheet, "other-statuses=only-hel").data.suspensions == 3


def test_german_for_no_finding_is_a_suspension():
    assert answered("Laufzeit;Befund / 100;Bruch / 250;o.B. / 300;ohne Befund").data.suspensions == 2


def test_anomalies_beside_total_hours_are_failures():
    sheet = "Asset,Total hours,Anomalies,MTBF / A,900,3,300 / B,700,1,700 / C,1200,6,200 / D,800,2,400"
    assert answered(sheet).totals["failures"].sum() == 12
