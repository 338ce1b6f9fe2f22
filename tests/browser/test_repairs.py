import io

import numpy as np
import pandas as pd
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from survcore.home import ASSETS


def as_workbook(rows):
    file = io.BytesIO()
    rows.to_excel(file, index=False, engine="xlsxwriter")
    return file.getvalue()


def stoppages(assets, each):
    """Simulated stops at a constant rate, over two years. The first asset has four times as many."""
    rng = np.random.default_rng(1)
    asset = np.repeat(assets, [4 * each] + [each] * (len(assets) - 1))
    start = pd.Timestamp("2023-01-01") + pd.to_timedelta(rng.integers(0, 730 * 24, asset.size), "h")
    hours = rng.integers(2, 11, asset.size)
    return pd.DataFrame({"asset": asset, "start": start, "end": start + pd.to_timedelta(hours, "h"), "hours": hours})


def first_page(app):
    return " ".join(PdfReader(io.BytesIO(app.download("PDF"))).pages[0].extract_text().split())


def doubts(app):
    return app.page.locator(".sc-doubts").all_inner_texts()


def test_ages_at_replacement_from_upload_to_report(app):
    app.upload(ASSETS / "examples" / "valve-seats.csv").go("Repairs")
    assert "Failures are coming faster (p = 0.049). The time between failures is now about 379 days" in app.text
    assert "At risk" in app.charts.first.inner_text()
    assert "The power law's shape is 1.4" in app.click("Crow-AMSAA").text

    for title in ("Survival curves", "Probability plot", "Life tables", "Answers"):
        assert app.go(title).text.count("times between repairs") == 1, title
        assert "times between repairs" in doubts(app)[0], title
    assert "Crow-AMSAA" in app.click("Open the Repairs page").text
    assert "Failures are coming faster" in first_page(app.go("Report"))


def test_portuguese_stoppages_from_upload_to_workbook(app):
    stops = stoppages(["Bomba A", "Bomba B", "Bomba C"], 12)
    columns = {"Equipamento": stops["asset"], "Falha": np.resize(["Vazamento", "Trava"], len(stops))}
    app.upload(
        "paradas.xlsx",
        as_workbook(pd.DataFrame(columns | {"Data hora in": stops["start"], "Data hora fim": stops["end"]})),
    )
    app.page.get_by_role("button", name="All from").click()
    assert "No trend is shown" in app.settle().go("Repairs").text
    assert "is taken to have been watched from" in app.text
    assert "Vazamento" in app.click("Failure mode").charts.first.inner_text()
    assert "Jul 2023" in app.click("Timeline").charts.first.inner_text()
    assert f"stops a system for {stops['hours'].mean():.3g} hours" in app.click("MTBF and availability").text
    assert (
        "from its first entry"
        in app.click("More choices").click("Each from its own first entry until its own last entry").text
    )

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(app.go("Report").download("Workbook")))
    assert {"Trend tests", "The systems, worst first", "MTBF and availability", "Repairs to come"} <= set(
        workbook.sheet_names
    )


def test_a_plant_export_names_its_bad_actor_and_reopens(app, visitor):
    stops = stoppages([f"PMP-{number}" for number in range(101, 109)], 7)
    planned = np.arange(len(stops)) % 7 == 0
    export = {"Event_ID": [f"EV-{row:05}" for row in stops.index], "Asset_ID": stops["asset"]}
    export |= {"Event_Type": np.where(planned, "PLANNED", "FAILURE"), "Failure_Start": stops["start"]}
    export |= {"Return_To_Service": stops["end"], "Downtime_hr": stops["hours"], "Planned_Flag": planned.astype(int)}
    app.upload("events.xlsx", as_workbook(pd.DataFrame(export)))
    app.page.get_by_role("button", name="All from").click()
    assert (
        "PMP-101 has more repairs than chance explains. It had 24,"
        in app.settle().go("Repairs").click("Bad actors").text
    )
    forecast = app.click("Forecast").select("Period", "Quarter").fill("Periods ahead", 2).text
    assert "repairs in the next 2 quarters" in forecast
    assert "PMP-101 has more repairs" in first_page(app.go("Report"))

    saved = app.download("Saved analysis")
    other = visitor(in_turn=True).open("repairs").upload("plant.survcore.json", saved)
    assert other.text.partition("Expect")[2] == forecast.partition("Expect")[2]


def test_totals_have_one_page_and_the_others_lead_to_it(visitor):
    app = visitor().open("probability-plot")
    app.upload("conveyors.csv", "Conveyor,Days observed,Failures\nCV-1,1460,6\nCV-2,1095,31\nCV-3,700,0\n")
    assert "needs the age of each unit" in app.text
    assert (
        "At a constant rate, the MTBF is about 88 days (90%"
        in app.click("See the failure rates on the Repairs page").text
    )
    assert "(80% bounds" in app.fill("Confidence level (%)", 80).text
    assert "A constant failure rate is assumed" in first_page(app.go("Report"))
