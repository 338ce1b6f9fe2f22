import io

import pandas as pd


def test_groups_and_bands(visitor):
    app = visitor().open("curves").click("Two treatments (aml)")
    assert "Nonmaintained fares worse" in app.text
    assert "log-rank p = 0.065" in app.text
    assert "At risk" in app.charts.first.inner_text()

    app.click("Bounds and bands").select("Band", "Equal precision")
    assert "the Equal precision band (log-log)" in app.text

    app.fill("Reliability at age", 30)
    assert "reliability is 61.4% for Maintained and 29.2% for Nonmaintained" in app.text
    assert "differ most at 48 weeks" in app.click("Estimators").text


def test_failures_found_at_inspections(visitor):
    app = visitor().open("curves").click("Turbine cracks")
    assert "10% fail by some age between 186 and 606 days" in app.text
    assert "Boxes" in app.text
    table = pd.read_csv(io.BytesIO(app.download("CSV")))
    assert table["Reliability"].iloc[-1].round(6) == round(73 / 167, 6)


def test_overlapping_inspections_end_with_one_chart_and_resampled_bounds(visitor):
    rows = "Start (days),End (days),Count\n0,20,4\n10,30,5\n15,40,6\n25,50,3\n35,,9\n50,,5\n"
    app = visitor().open("curves").upload("inspections.csv", rows)
    assert "399 seeded resamples" in app.text
    assert "being resampled" not in app.text
    assert app.charts.count() == 1


def test_late_entry_and_the_failure_rate(visitor):
    app = visitor().open("curves").click("Ageing transformers").click("Late entry")
    assert "Ignoring late entry would overstate reliability by up to 19 percentage points" in app.text
    assert "Ignoring late entry" in app.charts.first.inner_text()

    app.click("Failure rate").fill("Failure rate at age", 50)
    assert "At 50 years the failure rate is 4.92% per year" in app.text
    assert "Bandwidth 5 years." in app.fill("Bandwidth", 5).text
