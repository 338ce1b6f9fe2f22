"""Logs of repairs as maintenance systems export them: the ends of records, times of day, and open work orders."""

import numpy as np
import pytest

from survcore.reading import read
from tests.reading.sheets import answered, as_file

WITH_ENDS = "System,Time,{} / A,18,200 / A,45,200 / A,92,200 / B,30,150 / B,140,150"


@pytest.mark.parametrize("header", ["end_time", "Total hours", "Current hours"])
def test_a_column_gives_the_end_of_each_record(header):
    history = answered(WITH_ENDS.format(header)).history
    assert (history.total_repairs, history.exposure.tolist()) == (5, [200, 150])


def test_a_column_gives_the_start_of_each_record():
    sheet = "System,Time,Start time,End time / A,18,10,200 / A,45,10,200 / A,92,10,200 / B,30,0,150 / B,140,0,150"
    assert answered(sheet).history.exposure.tolist() == [190, 150]


def test_a_repair_after_the_end_of_its_record_is_unusable():
    roles = {"System": "system", "Time": "repair-age", "End": "record-end"}
    reading = read(as_file(WITH_ENDS.format("End") + " / B,170,150"), {"roles": roles})
    assert [question.name for question in reading.questions] == ["unusable-rows"]


def test_times_of_day_give_the_downtimes():
    sheet = (
        "Date,Machine,start_time,end_time,Reason / 2024-01-03,M1,06:00,07:30,Jam / 2024-01-09,M1,23:00,01:00,Belt / "
        "2024-01-20,M1,12:00,12:15,Jam / 2024-02-02,M1,06:00,09:00,Jam"
    )
    history = answered(sheet).history
    assert history.downtime[history.repairs > 0] == pytest.approx([1.5, 2, 0.25, 3])
    assert history.exposure == pytest.approx([30])


def rows(header, row, size=24):
    days = np.datetime64("2024-01-01") + np.cumsum(np.arange(size) % 5 + 1)
    return " / ".join([header, *(row(place, day) for place, day in enumerate(days))])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("wo_id,asset_id,type,raised_date,completed_date", lambda k, day: f"W{k},A{k % 3},{{}},{day},{day + 30}"),
        ("WONUM,ASSETNUM,WORKTYPE,REPORTDATE", lambda k, day: f"{k + 100},{k % 3 + 11},{{}},{day}"),
        ("Date,Asset,Type,Production loss (units)", lambda k, day: f"{day},A{k % 3},{{}},{k * 7 % 11 + 50}"),
    ],
    ids=["orders that stay open for weeks", "headers run together", "a number that counts no units"],
)
def test_work_orders(header, row):
    sheet = rows(header, row).format(*["Corrective", "Preventive"] * 12)
    history = answered(sheet, "record-end=whole-log").history
    assert (history.systems, history.total_repairs) == (3, 12)


def test_the_number_of_a_stop_is_not_its_downtime():
    sheet = rows("downtime_id,Machine,Failure date", lambda k, day: f"{k + 1},A{k % 3},{day}")
    assert answered(sheet, "record-end=whole-log").history.downtime is None


def test_a_row_for_the_start_of_a_record_is_no_failure():
    sheet = "Truck,Miles,Event / A,0,Start / A,40,Fail / A,90,Fail / A,99,End / B,20,Start / B,70,Fail / B,95,End"
    history = answered(sheet).history
    assert (history.total_repairs, history.exposure.tolist()) == (3, [99, 75])


def test_a_status_that_marks_no_failure_is_not_dropped():
    sheet = "Machine,Hours,Event / A,10,PM / A,40,PM / A,55,End / B,20,PM / B,35,PM / B,70,End"
    assert answered(sheet).history.total_repairs == 0


def test_regular_readings_of_a_meter_are_no_failures():
    sheet = rows("Asset,Meter", lambda k, day: f"G{k % 3},{k // 3 * 500 + k * 37 % 60}")
    assert read(as_file(sheet)).holds != "repairs"


def test_a_machine_that_comes_up_again_has_not_failed():
    sheet = rows("Date,Machine,State", lambda k, day: f"{day},M1,{'Up' if k % 2 else 'Down'}")
    assert answered(sheet).history.total_repairs == 12


def test_the_hour_at_which_a_stop_ended_is_not_its_length():
    sheet = rows("Data,Equipamento,Hora início,Hora fim,Causa", lambda k, day: f"{day},Prensa,08:00,09:30,Desgaste")
    history = answered(sheet).history
    assert history.downtime[history.repairs > 0] == pytest.approx([1.5] * 24)


def test_names_under_an_unknown_header_may_be_the_systems():
    sheet = rows(
        "Maszyna,Failure date,Downtime", lambda k, day: f"{('Prasa', 'Piec', 'Mlyn')[k % 3]},{day},{k % 4 + 1}"
    )
    assert answered(sheet, "system-column=maszyna record-end=whole-log").history.systems == 3
    assert answered(sheet, "system-column=none").history.systems == 1


def test_a_flag_with_unknown_words_may_be_no_status():
    sheet = rows("Date,Asset,down_event,Repair hours", lambda k, day: f"{day},A{k % 3},{k % 2},{k % 4 + 1}")
    assert answered(sheet, "status-column=none record-end=whole-log").history.total_repairs == 24
    assert answered(sheet, "status-column=down-event").history.total_repairs == 12
