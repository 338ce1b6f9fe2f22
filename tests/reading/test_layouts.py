"""Each layout, in the forms in which engineers keep it. A third entry lists the questions that must be asked."""

import pandas as pd
import pytest

from tests.reading.sheets import answered, check


def cases(*rows):
    return pytest.mark.parametrize("case", rows, ids=lambda case: case[0][:50])


@cases(
    ("120 / 340 / 95", "120 340 95"),
    ("Hours / 1200+ / >1300 / 1400 S / 500 / 600 F / 700*", "1200+ 1300+ 1400+ 500 600 700+"),
    ("Life / <50 / 100-200 / 300 / 400+", "<50 100-200 300 400+"),
    ("120, 340, 95, 400+, 510", "120 340 95 400+ 510"),
    ("120 340 95 400+ 510", "120 340 95 400+ 510"),
    ("No.,Time to failure / 1,120 / 2,340 / 3,95", "120 340 95"),
    ("Serial,Cycles / 88123,120 / 88190,340 / 87011,95", "120 340 95"),
    ("Hours,Qty / 100,2 / 200+,30", "100*2 200+*30"),
    ("Hours / 120 / -340 / -95", "120 340+ 95+", "negative-ages=running"),
    ("Failures / 120 / 340 / 95", "120 340 95"),
    ("1,120 / 2,340 / 3,95 / 4,1410", "120 340 95 1410"),
    ("Hours / 10 / 20 / 30 / 45 / 105", "10 20 30 45", "last-row=total"),
    ("20 units on test / Hours / 120 / 340", "120 340 340+*18", "survivors=18"),
    ("n = 20 / Hours / 120 / 340", "120 340 500+*18", "survivors=18-at-500"),
    ("Failures / 120 / 340 /  / Suspensions / 400 / 500", "120 340 400+ 500+"),
)
def test_ages_alone(case):
    check(*case)


@cases(
    ("Hours,Status / 10,Failed / 20,Running", "10 20+"),
    ("10,F / 20,S / 30,F", "10 20+ 30"),
    ("F,10 / S,20 / F,30", "10 20+ 30"),
    ("t,event / 10,1 / 20,0", "10 20+"),
    ("Age,Failed? / 10,Yes / 20,No", "10 20+"),
    ("Age,Failed / 10,x / 20, / 30,x", "10 20+ 30"),
    ("Age,Still running / 10,0 / 20,1", "10 20+"),
    ("Age,Suspended / 10,FALSE / 20,TRUE", "10 20+"),
    ("Age,Censored / 10,no / 20,yes", "10 20+"),
    ("Age,Result / 10,Not working / 20,No failure / 30,NOK / 40,OK", "10 20+ 30 40+"),
    ('Age,"Status (1=failed, 0=running)" / 10,1 / 20,0', "10 20+"),
    ("Age,Censor (1 = censored) / 10,0 / 20,1", "10 20+"),
    ("Status: 0 = failure; 1 = suspension / Age,Status / 10,0 / 20,1", "10 20+"),
    ("Hours,Failure mode / 10,Seal / 20,Suspended / 30,Bearing / 40,None", "10 20+ 30 40+"),
    ("Hours,Cause / 10,Seal / 20, / 30,Bearing", "10 20+ 30"),
    (
        "Hours,Failure mode / 10,Running hot / 20,Lost signal / 30,Censored / 40,Left seal",
        "10 20 30+ 40",
        "status-lost-signal=failed status-running-hot=failed",
    ),
    ("Hours,Status,N / 10,Failed,2 / 20,Running,5 / 30,Failed,0", "10*2 20+*5"),
    ("Hours,Status,Number of units / 10,Failed,1 / 20,Running,2 / 30,Failed,3", "10 20+*2 30*3"),
    ("Unit number,Hours,Status / 7,10,Failed / 3,20,Running", "10 20+"),
    ("Number,Hours,Status / 1,10,Failed / 2,20,Running / 3,30,Failed", "10 20+ 30"),
    ("Hours,Status,Repair hours,Cost / 10,Failed,2,300 / 20,Running,,", "10 20+"),
    ("Entry age,Exit age,Status / 5,10,Failed / 0,20,Running", "5>10 20+"),
    ("Entry (days),Age (weeks),Status / 7,10,Failed / 0,20,Running", "1>10 20+"),
    ("Hours,Status / 10,Left censored / 20,Right censored / 30,Exact", "<10 20+ 30"),
    ("Hours,Status,Side / 10,Failed,Left / 20,Running,Right / 30,Failed,Left / 5,Failed,Right", "10 20+ 30 5"),
    ("Unit,Hours at failure,Current hours / A,10,50 / B,,60 / C,30,70", "10 60+ 30"),
    ("Hours,Failure date / 10,2024-01-05 / 20, / 30,2024-03-01", "10 20+ 30"),
    ("Hours,Status,Year / 10,Failed,2019 / 20,Running,2020 / 30,Failed,2020", "10 20+ 30"),
    ("Hours,Status,,, / 10,F,,, / 20,S,,Mean,20 / 30,F,,, / 5,F,,, / ,,,Beta,2", "10 20+ 30 5"),
    ("Name,Hours,Status / Ann,10,F / Bob,20,S / Max,40,F", "10 20+ 40"),
    ("Hours,Status,Qty / 10,F, / 20,S,5", "10 20+*5", "empty-count=one"),
    ("Hours,State / 10,C / 20,S", "10 20+", "status-c=failed"),
    ("Hours,Failed / 10,F / 20,N", "10 20+", "status-n=suspended"),
    ("Hours,Mode,Z / 10,Seal,1 / 20,Seal,0", "10 20+", "status-column=z failed-code=1-failed"),
    (
        "Godziny,Stan / 10,awaria / 20,działa / 30,awaria / 5,awaria",
        "10 20+ 30 5",
        "status-column=stan failed-code=działa-running",
    ),
    ("Time,Type / 10,1 / 20,0", "10 20+", "status-column=type failed-code=1-failed"),
    ("Hours at install,Hours at removal,Status / 5,15,F / 100,120,S", "10 20+", "origin=difference"),
    ("Start odometer,End odometer,Status / 5,15,F / 100,120,S", "10 20+", "start-and-end=difference"),
    ("Time,Fraction failed / 10,0.1 / 20,0.4", "10 20", "rows=lives"),
    ("Unit,Hours / a,10 / b,no failure / c,30 / d,running / e,running", "10 30 50+*3", "running-age=50"),
    ("Unit,Hours to failure / a,10 / b, / c,30", "10 30 30+", "running-age=oldest"),
    ("Hours,Status / 10,Failed / ,Running / 30,Failed", "10 30", "running-age=mistake unusable-rows=leave-out"),
    ("Time,10,20,30,40 / Status,F,S,F,S", "10 20+ 30 40+"),
    ("Hours,Status,Maker / 10,Failed,Acme / 20,Running,acme  / 30,Failed,Total", {"Acme": "10 20+", "Total": "30"}),
    ("Betriebsstunden;Zustand;Anzahl / 10,5;ausgefallen;1 / 1.200;läuft;3", "10.5 1200+*3"),
    ("Durée (h);État / 10;En panne / 20;En service", "10 20+"),
    ("Tiempo;Estado;Cantidad / 10;Falla;1 / 20;Suspendido;2", "10 20+*2"),
    ("Tempo (horas);Situação / 10;Falhou / 20;Em operação", "10 20+"),
    ("Ore;Stato / 10;Guasto / 20;Funzionante", "10 20+"),
    ("运行时间,状态,数量 / 10,失效,1 / 20,未失效,2", "10 20+*2"),
    ("稼働時間,状態,台数 / １０,故障,1 / 20,打ち切り,2", "10 20+*2"),
)
def test_age_and_status(case):
    check(*case)


@cases(
    ("Failures,Suspensions / 10,40 / 20,50 / 30,", "10 20 30 40+ 50+"),
    ("failures,right censored / 10,40 / ,50", "10 40+ 50+"),
    ("Failure time,Suspension time / 10,40 / 20,50", "10 20 40+ 50+"),
    ("Unit,Failed at (h),Running at (h),Site / a,10,,X / b,,40,X / c,30,,Y / d,,45,Y", {"X": "10 40+", "Y": "30 45+"}),
    ("failures,number of failures,right censored,number of right censored / 10,2,40,7 / 20,1,,", "10*2 20 40+*7"),
    ("Design A,Design B / 10,15 / 20+,25 / 30,", {"Design A": "10 20+ 30", "Design B": "15 25"}),
    ("25C,85C / 100,15 / 200,25 / 300,", {"25C": "100 200 300", "85C": "15 25"}),
    ("A,B,C / 10,15,12 / 20,25,", {"A": "10 20", "B": "15 25", "C": "12"}, "columns=groups"),
    ("Old,New / 10,15 / 20,25 / 30,", {"Old": "10 20 30", "New": "15 25"}, "columns=groups"),
    ("Old,,New, / Hours,Status,Hours,Status / 10,F,15,S / 20,S,,", {"Old": "10 20+", "New": "15+"}),
    (
        "A failures,A suspensions,B failures,B suspensions / 10,40,15,45 / 20,,,55",
        {"A": "10 20 40+", "B": "15 45+ 55+"},
    ),
    (
        "Temp80,Cens80,Temp100,Cens100 / 50,1,101,0 / 60,0,11,1 / 53,1,,",
        {"Temp80": "50 60+ 53", "Temp100": "101+ 11"},
        "failed-code=1-failed",
    ),
    ("Line 1 / Hours,Status / 10,F / 20,S /  / Line 2 / Hours,Status / 30,F", {"Line 1": "10 20+", "Line 2": "30"}),
)
def test_lists_side_by_side(case):
    check(*case)


@cases(
    ("Lower,Upper / 0,10 / 10,20 / 20, / 15,15 / ,5", "<10 10-20 20+ 15 <5"),
    ("left,right / 5,Inf / 2,4 / NA,3", "5+ 2-4 <3"),
    ("From (h),To (h),Qty / 0,10,2 / 10,20,3 / 20,,9", "<10*2 10-20*3 20+*9"),
    ("Von;Bis;Anzahl / 0;10;2 / 10;;9", "<10*2 10+*9"),
    ("Last inspected OK,Found failed / 10,20 / 30,", "10-20 30+"),
    ("Lower,Upper,Status / 5,5,Left / 5,9,Interval / 9,9,Right / 7,7,Failed", "<5 5-9 9+ 7"),
    ("L,R / 0,10 / 10,20 / 20,", "<10 10-20 20+"),
    ("Age (h), / From,To / 0,10 / 10,", "<10 10+"),
    ("Start,End / 10,20 / 20,99999", "10-20 20+", "open-end=running"),
    ("start,stop,event / 0,10,1 / 5,20,0", "10 5>20+", "start-and-end=watch"),
    ("Interval (h),Count / 0-100,2 / 100-200,3 / >200,10", "<100*2 100-200*3 200+*10"),
)
def test_intervals(case):
    check(*case)


@cases(
    ("Installed,Failed,As of / 2024-01-01,2024-01-11,2024-02-01 / 2024-01-02,,2024-02-01", "10 30+"),
    ("Installed,Failed / 2024-01-01,2024-01-11 / 2024-01-02,", "10 9+", "cut-off=latest"),
    ("Installed,Failed / 2024-01-01,2024-01-11 / 2024-01-02,still running", "10 30+", "cut-off=2024-02-01"),
    ("Data as of 1 Feb 2024 / In service,Failed on / 01-Jan-24,11-Jan-24 / 02-Jan-24,", "10 30+"),
    ("Start date,End date,Status / 13/01/2024,23/01/2024,Failed / 01/02/2024,01/03/2024,Running", "10 29+"),
    (
        "Start date,End date,Status / 01/02/2024,03/02/2024,Failed / 01/02/2024,01/03/2024,OK",
        "2 29+",
        "date-order=day-first",
    ),
    (
        "Start date,End date,Status / 01/02/2024,03/02/2024,Failed / 01/02/2024,01/03/2024,OK",
        "60 1+",
        "date-order=month-first",
    ),
    ("Einbaudatum;Ausfalldatum;Ausbaudatum / 01.02.2024;03.02.2024; / 01.02.2024;;01.03.2024", "2 29+"),
    ("Install date,Failure date,Removal date / 45292,45302, / 45292,,45322", "10 30+"),
    ("Install date,Removal date,Reason / 2024-01-01,2024-01-11,Seal / 2024-01-01,2024-01-21,Preventive", "10 20+"),
    ("Install date,Removal date / 2024-01-01,2024-01-11 / 2024-01-02,", "10 9+", "ended-by=failed cut-off=latest"),
    ("Year installed,Year failed / 1990,2001 / 1995,", "11 25+", "cut-off=2020-06-30"),
    ("Start,End,Status / 2024-02-01,2024-05-01,F / 2024-03-01,23/01/2024,S", "3 20+", "swapped-dates=swapped"),
    ("Sold,Claim date / 2024-01-01,2024-01-11 / 2024-01-02,2024-01-22", "10 20", "survivors=none"),
    ("Installed,Failed,Days / 2024-01-01,2024-01-11,10 / 2024-01-02,,30", "10 30+"),
    ("Installed,Failed,Hours / 2024-01-01,2024-01-11,80 / 2024-01-02,,300", "80 300+", "clock=hours"),
    ("Installed,Failure date,Cut-off / 2024-01-01,,2024-01-11 / 2024-01-02,,2024-01-11", "10+ 9+"),
    ("Installed,Failure date / 2024-01-01, / 2024-01-02,", "10+ 9+", "cut-off=2024-01-11"),
    ("Installed,Observation start,Failed,As of / 2024-01-01,2024-01-05,2024-01-11,2024-02-01", "4>10"),
    ("Start,End,Status / 2024-01-01 06:00,2024-01-01 18:00,Failed / 2024-01-01 00:00,2024-01-03 00:00,OK", "0.5 2+"),
)
def test_dates(case):
    check(*case)


@cases(
    ("Age,Inspected,Failed / 10,20,1 / 20,30,6", "<10 10+*19 <20*6 20+*24"),
    ("Age,No. tested,No. failed / 10,20,0 / 20,30,1", "10+*20 <20 20+*29"),
    ("Age,Passed,Failed / 10,19,1 / 20,24,6", "<10 10+*19 <20*6 20+*24"),
    ("Age,Inspected,Failed / 10,20,2 / 20,18,3", "<10*2 10-20*3 20+*15"),
    ("Age,Inspected,Failed / 10,20,2 / 20,20,5", "<10*2 10+*18 <20*5 20+*15", "same-units=inspections"),
    ("Age,Inspected,Failed / 10,20,2 / 20,20,5", "<10*2 10-20*3 20+*15", "same-units=counts"),
)
def test_inspections(case):
    check(*case)


@cases(
    ("Hours,Failed,Withdrawn / 10,2,1 / 20,,3 / 30,4,9", "10*2 10+ 20+*3 30*4 30+*9"),
    ("Hours,Failures,Suspensions / 10,1,0 / 20,0,1", "10 20+"),
    ("Hours,Failed,Censored / 10,1,0 / 20,0,1 / 30,1,1", "10 20+ 30 30+"),
    ("Hours,Failed,Surviving / 10,2,8 / 20,3,5", "10*2 20*3 20+*5"),
    ("Hours,Failed,Surviving / 10,2,8 / 20,3,4", "10*2 10+ 20*3 20+*4", "same-units=counts"),
    ("time,n.risk,n.event / 9,11,1 / 13,10,1 / 18,8,2", "9 13 13+ 18*2 18+*6"),
    ("Age,At risk,Failed / 30,5,2 / 10,10,2 / 15,8,1", "10*2 15 15+*2 30*2 30+*3"),
    ("Hours,Cumulative failures,At risk / 10,2,10 / 20,5,8", "10*2 20*3 20+*5"),
    ("Hours,Number failed / 10,2 / 20,3", "10*2 20*3 20+*15", "survivors=15"),
    ("From,To,Failed,Withdrawn / 0,10,2,4 / 10,20,3,0 / 20,,0,6", "<10*2 5+*4 10-20*3 20+*6", "withdrawn-at=middle"),
    ("Interval,Entered,Failed / 0-10,20,2 / 10-20,18,3", "<10*2 10-20*3 20+*15"),
    ("Interval,Entered,Failed / 0-9,20,2 / 10-19,18,3", "<10*2 10-20*3 20+*15"),
    (
        "Lot,Hours,At risk,Failed / a,10,5,1 / a,25,4,2 / b,10,9,3 / b,30,6,1",
        {"a": "10 25*2 25+*2", "b": "10*3 30 30+*5"},
    ),
    ("Hours,Failed,Survivors / 10,0,3 / 20,1,2 / 30,0,1 / 40,1,0", "10+ 20 30+ 40"),
    ("Hours,Failure,Suspension / 10,1, / 20,,12 / 30,1,", "10 20+*12 30"),
    ("Hours,Failures,Survivors / 10,2,0 / 20,3,0 / 30,1,9", "10*2 20*3 30 30+*9"),
    ("Hours,Failures,Survivors / 10,2,5 / 20,3,8", "10*2 10+*5 20*3 20+*8", "failed-when=suspended"),
    ("Hours,Survivors / 0,100 / 10,90 / 20,70", "<10*10 10-20*20 20+*70"),
    ("Godz,Failures,Suspensions / 10,2,5 / 20,3,8", "10*2 10+*5 20*3 20+*8", "counts-or-ages=counts"),
    ("Hours,Failures / 10,1 / 20,0 / 30,1", "10 20+ 30", "flag-or-count=flag"),
)
def test_counts_of_one_set_of_units(case):
    check(*case)


@cases(
    ("Age,At risk,Failed / 0,10,1 / 1,20,2", "<1 1+*9 1>1-2*2 1>2+*18"),
    ("Age band,At risk,Failed / 0-5,10,1 / 5-10,20,2", "<5 5+*9 5>5-10*2 5>10+*18"),
    ("Age,At risk,Failed / 1,10,1 / 2,20,2", "<1 1+*9 1>1-2*2 1>2+*18", "first-period=ending"),
    ("Age,At risk,Failed / 0,20,1 / 1,10,2", "<1 1+*19 1>1-2*2 1>2+*8", "same-units=period-counts"),
)
def test_period_counts(case):
    assert list(check(*case).period_counts) == ["group", "age", "end", "at_risk", "failed"]


# ReliaSoft's worked example of a Nevada chart (Life Data Analysis Reference, "Warranty Data Analysis").
RETURNS = "1*9 2*7 3*5 1+*146 2+*134 3+*89"


@cases(
    (
        "Month,Shipped,Jul 2010,Aug 2010,Sep 2010 / Jun 2010,100,3,3,5 / Jul 2010,140,-,2,4 / Aug 2010,150,-,-,4",
        RETURNS,
    ),
    (
        "Month,Sales,Dec,Jan,Feb,Total / Nov,100,3,3,5,11 / Dec,140,0,2,4,6 / Jan,150,0,0,4,4 / Total,390,3,5,13,21",
        RETURNS,
    ),
    (
        "Month,Shipped,Returns,, / ,,2010-07,2010-08,2010-09 / 2010-06,100,3,3,5 / 2010-07,140,,2,4 / 2010-08,150,,,4",
        RETURNS,
    ),
    ("Lot,Shipped,1,2,3 / a,100,3,3,5 / b,140,2,4, / c,150,4,,", RETURNS),
    ("Lot,Shipped,1,2,3 / a,100,3,3,5 / b,140,,2,4 / c,150,,,4", RETURNS),
    ("Lot,Shipped,Month 1,Month 2,Month 3 / c,150,4,, / b,140,2,4, / a,100,3,3,5", RETURNS),
    (
        "Ship month,Qty,1 MIS,2 MIS,3 MIS / 2010-06,100,3,3,5 / 2010-07,140,2,4,0 / 2010-08,150,4,0,0",
        RETURNS,
        "watched=calendar",
    ),
    ("Shipped,2010-07,2010-08,2010-09 / 100,3,3,5 / 140,,2,4 / 150,,,4", RETURNS),
    (
        "Month,Shipped,01/07/2010,01/08/2010,01/09/2010 / 01/06/2010,100,3,3,5 / "
        "01/07/2010,140,,2,4 / 01/08/2010,150,,,4",
        RETURNS,
    ),
    ("Month,Shipped,2010-06,2010-07,2010-08 / 2010-06,100,3,3,5 / 2010-07,140,,2,4 / 2010-08,150,,,4", RETURNS),
    ("Shipment,Sales,Age,Returns / 1,100,1,3 / 1,100,2,3 / 1,100,3,5 / 2,140,1,2 / 2,140,2,4 / 3,150,1,4", RETURNS),
    (
        "Ship month,Shipped,Return month,Returns / 2010-06,100,2010-07,3 / ,,2010-08,3 / ,,2010-09,5 / "
        "2010-07,140,2010-08,2 / ,,2010-09,4 / 2010-08,150,2010-09,4",
        RETURNS,
    ),
)
def test_nevada_chart(case):
    shipments = check(*case).shipments
    assert shipments.groupby("shipment")["returned"].sum().sort_values().tolist() == [4, 6, 11]
    assert shipments.drop_duplicates("shipment")["shipped"].tolist() == [100, 140, 150]


@cases(
    ("Number in State,State F or S,State End Time,Subset ID / 2,F,100,A / 9,S,200,A", "100*2 200+*9"),
    (
        "Number in State,Last Inspected,State F or S,State End Time / 2,50,F,100 / 1,0,F,50 / 9,200,S,200 / 1,70,F,70",
        "50-100*2 <50 200+*9 70",
    ),
    ("Start,End,Frequency / *,10,2 / 10,20,3 / 20,*,9 / 15,15,1", "<10*2 10-20*3 20+*9 15"),
    ("Time,Censor,Freq / 10,0,1 / 20,1,5", "10 20+*5", "failed-code=1-running"),
    ("Time,Censor,Weight / 10,Failed,1 / 20,Censored,5", "10 20+*5"),
    ("Time,Censor,Weight / 10,Failed,12 / 20,Censored,15", "10 20+", "is-count=no"),
    ("x,c,n / 10,0,2 / 20,1,3 / 5,-1,1", "10*2 20+*3 <5"),
    ('x,c,n,tl / 10,0,2,1 / "[4, 8]",2,3,0', "1>10*2 4-8*3"),
    ("xl,xr,c,n / 10,10,0,2 / 4,8,2,3 / 9,9,1,1", "10*2 4-8*3 9+"),
    ('"time" "status" / "1" 10 2 / "2" 20 1 / "3" 30 2', "10 20+ 30", "failed-code=2-failed"),
)
def test_sheets_of_other_tools(case):
    check(*case)


def test_right_truncation():
    sided = answered("Hours,Truncation hours,Truncation indicator / 10,50,Right / 20,5,Left").data
    assert (sided.cutoff[0], sided.entry[1]) == (50, 5)
    assert answered("x,c,n,tl,tr / 10,0,1,2,50 / 20,0,1,0,inf").data.cutoff.tolist() == [50, float("inf")]


def test_a_register_keeps_its_dates_in_any_unit():
    sheet = "Installed,Failed,As of,Qty / 2024-01-01,2024-01-15,2024-01-29,1 / 2024-01-08,,2024-01-29,4"
    reading = answered(sheet, mapping={"unit": "weeks"})
    assert (reading.unit, reading.days_per_unit, reading.data.age.tolist()) == ("weeks", 7, [2, 3])
    assert reading.register.to_dict("list") == {
        "start": list(pd.to_datetime(["2024-01-01", "2024-01-08"])),
        "end": list(pd.to_datetime(["2024-01-15", "2024-01-29"])),
        "failed": [True, False],
        "count": [1, 4],
        "group": ["All units"] * 2,
    }
