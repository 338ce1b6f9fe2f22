import io

from survcore.home import ASSETS
from survcore.reading import read

AUTOMOTIVE = (ASSETS / "examples" / "automotive-part.csv").read_text()


def test_a_question_shows_what_each_answer_means_and_can_be_changed(app):
    coded = AUTOMOTIVE.replace("Status", "Censored").replace("Failed", "1").replace("Running", "0")
    app.upload("coded.csv", coded)
    assert "1 = still running: 21 failures, B10 9,892" in app.text
    app.click("1 = failed: 10 failures, B10 19,170")
    assert "31 units: 10 failures and 21 suspensions" in app.text
    assert app.charts.count() == 1
    assert app.page.locator(".sc-role").all_inner_texts() == ["Age", "Status"]

    app.upload("newer.csv", coded + "160000,1\n")
    assert "32 units: 11 failures" in app.text
    app.upload("bad.pdf", "%PDF-1.7")
    assert "is a PDF" in app.text
    assert "32 units: 11 failures" in app.text

    app.click("Change how the file is read").select("“0” means", "Failed")
    assert "32 units: 32 failures" in app.text
    app.select("Censored", "Count").click("Use these roles")
    assert "11 units: 11 failures" in app.text


def test_rows_are_corrected_grouped_and_filtered(app):
    rows = [
        "48,Seal,North",
        "7Z,Shaft,North",
        "96,Running,North",
        "24,Seal,South",
        "-3,Seal,South",
        "240,Running,South",
    ]
    app.click("Paste cells").fill("Cells copied", "\n".join(["Hours,Failure mode,Site", *rows]).replace(",", "\t"))
    app.click("Use these cells")
    assert "2 rows cannot be used" in app.text
    app.fill("Hours in row 3", "72").click("Use these corrections")
    app.page.get_by_role("button", name="Leave out this row").click()
    assert "5 units: 3 failures and 2 suspensions, in 2 groups by “Site”" in app.settle().text
    assert "Left out row 6" in app.text

    app.select("Failure modes that count", "Seal").select("Show ages in", "days")
    assert "5 units: 2 failures" in app.text
    assert "10 days" in app.text
    app.click("Filter the rows").select("Filter by", "Site").select("Site is", "North")
    assert "3 units: 1 failure and 2 suspensions" in app.text


def test_twenty_units_with_no_failure_are_typed_in(app):
    template = read(io.BytesIO(app.download("A template workbook")))
    assert template.questions[0].name == "sheet"
    app.click("Type the data in").fill("Units still running", 20).fill("Their age", 1000).click("Use these data")
    assert "20 units: 0 failures and 20 suspensions" in app.text
    assert "1,000 hours" in app.text

    grid = app.page.get_by_test_id("stDataFrame")
    grid.scroll_into_view_if_needed()
    corner = grid.bounding_box()
    app.page.mouse.dblclick(corner["x"] + 100, corner["y"] + 52, delay=50)
    app.page.locator(".gdg-input").fill("640")
    app.page.keyboard.press("Enter")
    app.settle(500).click("Use these data")
    assert "21 units: 1 failure and 20 suspensions" in app.text


def test_a_cut_off_date_is_typed(app):
    app.upload("register.csv", "Installed,Failed\n2024-01-01,2024-01-11\n2024-01-02,\n")
    app.fill("Another date", "2024-02-01").click("Use this")
    assert "30 days" in app.text
    assert "counted up to 1 February 2024" in app.text
