import io

from playwright.sync_api import expect

from survcore.home import ASSETS
from survcore.reading import read

AUTOMOTIVE = (ASSETS / "examples" / "automotive-part.csv").read_text()


def shows(app, text):
    expect(app.page.get_by_test_id("stMain")).to_contain_text(text, timeout=20_000)
    app.settle()


def test_a_question_shows_what_each_answer_means_and_can_be_changed(app):
    coded = AUTOMOTIVE.replace("Status", "Censored").replace("Failed", "1").replace("Running", "0")
    app.upload("coded.csv", coded)
    shows(app, "1 = still running: 21 failures, B10 9,890")
    app.click("1 = failed: 10 failures, B10 19,200")
    shows(app, "31 units: 10 failures and 21 suspensions")
    assert app.charts.count() == 1
    assert app.page.locator(".sc-role").all_inner_texts() == ["Age", "Status"]

    app.upload("newer.csv", coded + "160000,1\n")
    shows(app, "32 units: 11 failures")
    app.upload("bad.pdf", "%PDF-1.7")
    shows(app, "is a PDF")
    shows(app, "32 units: 11 failures")

    app.click("Change how the file is read").select("“0” means", "Failed")
    shows(app, "32 units: 32 failures")
    app.select("Censored", "Count").click("Use these roles")
    shows(app, "11 units: 11 failures")


def test_a_click_on_another_page_does_not_lose_a_file_on_its_way(app):
    held = []
    app.page.route("**/upload_file/**", lambda route: held.append(route), times=1)
    file = {"name": "slow.csv", "mimeType": "text/csv", "buffer": AUTOMOTIVE.encode()}
    app.page.locator("input[type=file]").set_input_files(file)
    app.page.get_by_test_id("stFileChipIconSpinner").wait_for()
    app.page.get_by_test_id("stTopNav").get_by_role("link", name="Answers").click(force=True)
    app.page.wait_for_timeout(1000)  # time for the page to change, if it is going to
    held[0].continue_()
    shows(app, "31 units: 10 failures and 21 suspensions")
    assert app.go("Survival curves").charts.count() == 1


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
    shows(app, "2 rows cannot be used")
    app.fill("Hours in row 3", "72").click("Use these corrections")
    app.page.get_by_role("button", name="Leave out this row").click()
    shows(app, "5 units: 3 failures and 2 suspensions, in 2 groups by “Site”")
    shows(app, "Left out row 6")

    app.select("Failure modes that count", "Seal").select("Show ages in", "days")
    shows(app, "5 units: 2 failures")
    shows(app, "10 days")
    app.click("Filter the rows").select("Filter by", "Site").select("Site is", "North")
    shows(app, "3 units: 1 failure and 2 suspensions")


def test_twenty_units_with_no_failure_are_typed_in(app):
    template = read(io.BytesIO(app.download("A template workbook")))
    assert template.questions[0].name == "sheet"
    app.click("Type the data in").fill("Units still running", 20).fill("Their age", 1000).click("Use these data")
    shows(app, "20 units: 0 failures and 20 suspensions")
    shows(app, "1,000 hours")

    grid = app.page.get_by_test_id("stDataFrame")
    grid.scroll_into_view_if_needed()
    corner = grid.bounding_box()
    app.page.mouse.dblclick(corner["x"] + 100, corner["y"] + 52, delay=50)
    app.page.locator(".gdg-input").fill("640")
    app.page.keyboard.press("Enter")
    app.settle(500).click("Use these data")
    shows(app, "21 units: 1 failure and 20 suspensions")


def test_a_cut_off_date_is_typed(app):
    app.upload("register.csv", "Installed,Failed\n2024-01-01,2024-01-11\n2024-01-02,\n")
    app.click("Use what I typed")
    shows(app, "Nothing is typed in the box")
    app.fill("Another date", "2024-02-01").click("Use what I typed")
    shows(app, "30 days")
    shows(app, "counted up to 1 February 2024")
