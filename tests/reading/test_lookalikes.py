"""Columns that look like something they are not. The headers are of the kinds found in public life data."""

import pytest

from survcore.reading import read
from tests.reading.sheets import as_file, check


@pytest.mark.parametrize(
    "case",
    [
        ("No,Hours,Status / 3,10,F / 1,20,S / 4,30,F / 2,40,F", "10 20+ 30 40"),
        ("No.,Hours / 1,10 / 2,20 / 4,30 / 7,40 / 9,50 / 13,60", "10 20 30 40 50 60"),
        ("No.,Hours,Status / 1,10,F / 1,20,F / 2,30,F / 40,40,S", "10 20 30*2 40+*40"),
        ("No.,Hours,Status / 3,10,F / 2,20,F / 40,40,S", "10*3 20*2 40+*40", "is-count=yes"),
        ("Failure #,TTF / 1,10 / 2,35 / 3,80", "10 35 80"),
        ("Hours,Failed,Withdrawn / 10,1,0 / 35,2,0 / 80,3,5", "10 35*2 80*3 80+*5"),
        ("time,event,sex / 10,1,1 / 20,0,2 / 30,1,2 / 40,1,1", "10 20+ 30 40"),
        ("time,event,surgery / 10,1,1 / 20,0,0 / 30,1,1", "10 20+ 30"),
        ("time,event,centre" + " / 10,1,1 / 20,0,2" * 10, "10*10 20+*10"),
        ("time,event,aantal / 10,1,1 / 20,1,1 / 30,0,9", "10 20 30+*9", "role-aantal=count"),
        ("hours,failed,previous_failures / 10,1,3 / 20,0,0 / 30,1,1", "10 20+ 30"),
        ("cycles,failed,Frequency (Hz) / 10,1,50 / 20,0,60", "10 20+"),
        ("cycles,failed,Frequency / 10,1,50 / 20,0,50", "10 20+", "is-count=no"),
        ("Stress,N,Runout / 300,120000,0 / 250,9000000,1", "120000 9000000+"),
        ("Time,Exact,Censor / 45,45,0 / 46,,1 / 70,70,0", "45 46+ 70", "failed-code=1-running"),
        ("Time,Status,Number of pumps / 10,F,2 / 20,S,50", "10*2 20+*50", "role-number-of-pumps=count"),
        (
            "Inspection time,Cumulative failures,Sample size / 10,2,50 / 20,5,50 / 30,9,50",
            "<10*2 10-20*3 20-30*4 30+*41",
        ),
        ("time,failures / 10,1 / 35,1", "10 35"),
        ("t,n,d / 1,10,2 / 2,8,3", "1*2 2*3 2+*5", "role-d=failed"),
        ("Month,Units in field,Failures / 1,10,2 / 2,8,3", "1*2 2*3 2+*5"),
    ],
    ids=lambda case: case[0][:40],
)
def test_only_counts_are_counted(case):
    check(*case)


@pytest.mark.parametrize(
    "case",
    [
        ("Hours,Code / 10,0 / 20,1 / 30,0 /  / 0 = failed; 1 = suspended", "10 20+ 30"),
        ("Hours;Code / 10;0 / 20;1 / 30;0 /  / 0 = failed; 1 = suspended", "10 20+ 30"),
        ("Hours,Code / 10,1 / 20,2 / 30,1 / 1 = failed, 2 = suspended", "10 20+ 30"),
        ("Hours,Code (0=failed) / 10,0 / 20,1", "10 20+"),
        ("km,status,mode / 10,1,Seal / 20,0,censored / 30,1,Shaft", "10 20+ 30"),
        ("km,status,mode / 10,0,Seal / 20,1,censored / 30,0,Shaft", "10 20+ 30"),
        ("km,status,mode / 10,1,Seal / 20,0,censored / 30,0,Shaft", "10 20+ 30+", "failed-code=1-failed"),
        ("Years,Result,Censoring / 2,Pass,Right / 3,Fail,Left", "2+ <3"),
        ("time,type / 10,Corrective / 20,Preventive / 30,Corrective", "10 20+ 30"),
        ("time,failed,work / 10,1,Corrective / 20,0, / 30,1,Preventive", "10 20+ 30"),
        ("time,failed,work / 10,1,Corrective / 20,0,Preventive / 30,1,Preventive", "10 20+ 30", "status-column=failed"),
        ("time,reason / 10,Seal / 20,Scheduled / 30,Still installed", "10 20+ 30+", "status-scheduled=suspended"),
        ("time,mode / 10,Seal / 20,Censored (test end)", "10 20+"),
        ("Time,Censor / 10,* / 20, / 30,", "10+ 20 30", "status-u2a=suspended status-blank=failed"),
        ("Time,Censor / 10,C / 20,U / 30,U", "10+ 20 30"),
        ("time,type / 10,CM / 20,PM / 30,CM", "10 20+ 30"),
        ("time,type / 10,complete / 20,censored / 30,complete", "10 20+ 30"),
        ("time,type / 10,Seal / 20,censored / 30,Shaft", "10 20+ 30", "status-column=type other-statuses=failed"),
        ("left,right,diet / 2,4,oats / 3,3,corn / 5,9,oats", "2-4 3 5-9"),
    ],
    ids=lambda case: case[0][:40],
)
def test_the_status_is_found(case):
    check(*case)


@pytest.mark.parametrize(
    "case",
    [
        ("Strength lower (ksi),Strength upper (ksi),Count / 79,80,1 / 81,82,4", "79-80 81-82*4"),
        ("l,u / 0,5 / 4,9 / 6,Inf", "<5 4-9 6+"),
        ("ltime,rtime / 0,5 / 4,9 / 6,", "<5 4-9 6+"),
        ("time,time2,event / 0,5,1 / 4,9,0", "5 4>9+", "start-and-end=watch"),
        ("ageentry,age,death / 70,90,1 / 80,85,0", "70>90 80>85+"),
        ("entry,exit,time,event / 7,90,83,1 / 8,85,77,0", "7>90 8>85+"),
        ("sale_period,return_period / 0,2 / 1,2 / 2,7", "2 1 5", "origin=difference"),
        (
            "Installed,Repair date,Failed / 2024-01-01,2024-01-11,1 / 2024-01-05,,0",
            "10 6+",
            "cut-off=latest",
        ),
        ("Laufzeit;Status / 12.500;Ausfall / 20.000;läuft", "12500 20000+"),
        ("Zyklen;Status / 12.513;Ausfall / 20.007;läuft", "12513 20007+"),
        ("Hours;Status / 12.500;Failed / 20.000;Running", "12.5 20+", "decimal-mark=point"),
    ],
    ids=lambda case: case[0][:40],
)
def test_the_ages_are_found(case):
    check(*case)


def test_a_log_gives_one_life_for_each_unit():
    rows = [f"{unit},{age},{int((unit, age) == ('A', 5))}" for age in range(1, 7) for unit in "AB"]
    log = " / ".join(["Engine,Cycle,Failed", *(row for row in rows if row != "A,6,0")])
    check(log, "5 6+", "readings=last")
    check(log, "1+*2 2+*2 3+*2 4+*2 5 5+ 6+", "readings=each")


@pytest.mark.parametrize(
    ("header", "unit"),
    [("Kilohours", "thousand hours"), ("Life (10^6 rev)", "million revolutions"), ("Time (10³ h)", "thousand hours")],
)
def test_a_multiple_of_a_unit_is_not_the_unit(header, unit):
    assert check(f"{header} / 1.5 / 2.5", "1.5 2.5").unit == unit


def test_a_job_that_ended_may_be_no_failure():
    check("Cycles,Reason / 10,Chipped / 20,Job ended / 30,Worn", "10 20+ 30", "status-job-ended=suspended")


def test_the_number_of_a_claim_counts_no_failures():
    claims = " / ".join(f"{place},{mileage}" for place, mileage in enumerate([91, 20, 55, 70, 34, 48], 1))
    check(f"Claim no,Mileage / {claims}", "91 20 55 70 34 48")


def test_the_ends_of_an_interval_may_differ_by_a_letter():
    check("hoursl,hoursu,event / 0,50,Left / 50,90,Interval / 90,90,Right", "<50 50-90 90+")


@pytest.mark.parametrize(
    "words",
    [
        "Failure-free",
        "Didn't fail",
        "Hasn’t failed",
        "w/o failure",
        "Zero failures",
        "Removed before failure",
        "故障せず",
    ],
)
def test_words_that_deny_a_failure_are_a_suspension(words):
    check(f"Hours,Status / 10,Failed / 20,{words} / 30,Failed", "10 20+ 30")


@pytest.mark.parametrize("words", ["Stopped working", "Isn't working", "Ne fonctionne plus", "不正常"])
def test_words_that_deny_working_are_a_failure(words):
    check(f"Hours,Status / 10,Working / 20,{words} / 30,Working", "10+ 20 30+")


@pytest.mark.parametrize("words", ["Running hot", "Partially working", "Stopped running", "Lost signal"])
def test_a_unit_that_runs_poorly_or_has_lost_a_function_is_asked_about(words):
    reading = read(as_file(f"Hours,Status / 10,Failed / 20,{words} / 30,Running / 40,Failed"))
    assert words in reading.questions[0].text


@pytest.mark.parametrize("header", ["Failure free", "Event free"])
def test_a_flag_headed_failure_free_marks_the_survivors(header):
    check(f"Hours,{header} / 10,0 / 20,1 / 30,0", "10 20+ 30")


@pytest.mark.parametrize(
    "header", ["Failure-free time", "Failure-free hours", "Event-free time", "Hours before failure"]
)
def test_a_time_until_failure_is_no_list_of_suspensions(header):
    check(f"{header} / 10 / 25 / 30", "10 25 30")


@pytest.mark.parametrize(
    "words",
    [
        "Failed - no output",
        "Fail: no display",
        "Failed (not repaired)",
        "Defekt: keine Funktion",
        "No signal (failed)",
        "Failed - doesn't start",
        "Failed: drive not found",
        "Lost power",
    ],
)
def test_a_negation_in_the_remark_does_not_undo_a_failure(words):
    check(f"Hours,Status / 10,Running / 20,{words} / 30,Failed", "10+ 20 30")


def test_a_negation_that_may_belong_to_either_side_is_asked_about():
    check("Hours,Status / 10,Running / 20,Dead no power / 30,Failed", "10+ 20 30", "status-dead-no-power=failed")


@pytest.mark.parametrize(
    "words",
    [
        "OK (not tested)",
        "Censored: no data",
        "Fault not found",
        "Failure: none",
        "Failure not yet observed",
        "No fault found",
    ],
)
def test_a_negation_does_not_undo_a_suspension(words):
    check(f"Hours,Status / 10,Running / 20,{words} / 30,Failed", "10+ 20+ 30")


@pytest.mark.parametrize("header", ["Failed (0=yes 1=no)", "Failed (1 = no)", "Survived (1=yes; 0=no)"])
def test_a_legend_of_yes_and_no_overrules_the_usual_codes(header):
    check(f"Hours,{header} / 10,0 / 20,1 / 30,0", "10 20+ 30")


def test_codes_by_which_all_fail_at_the_end_of_the_test_are_asked_about():
    sheet = "Hours,Suspended / 10,1 / 25,1 / 40,1" + " / 90,0" * 5
    check(sheet, "10 25 40 90+*5", "failed-code=1-failed")
    check(sheet.replace("Suspended", "Failed"), "10 25 40 90+*5")


def test_a_semicolon_in_every_remark_is_no_separator():
    rows = "".join(f" / {age},Failed,rig 2; dry" for age in (10, 20, 30, 40, 50))
    check(f"Hours,Status,Note{rows}", "10 20 30 40 50")


def test_an_answer_about_a_status_counts_although_its_words_need_no_question():
    sheet = "Hours,Status / 10,Failed / 20,Stopped working / 30,Running"
    assert read(as_file(sheet)).data.failed == 2
    assert read(as_file(sheet), {"answers": {"status-stopped-working": "suspended"}}).data.failed == 1
