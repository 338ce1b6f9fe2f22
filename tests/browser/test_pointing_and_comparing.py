"""Pointing at the columns of a sheet, and comparing it with a second file."""

from tests.browser.test_data import shows

ODD = "Rig 4,,,\n,,,\nP,Q,R,S\n1,410,Failed,7\n2,520,Failed,9\n3,700,Running,8\n4,930,Failed,6\n99,5,Failed,1\n"
AFTER = "Days,Status\n60,Failed\n75,Failed\n90,Failed\n100,Running\n"


def test_a_block_is_read_by_a_drag_and_two_clicks_and_is_compared_with_another_file(app):
    def cell(row, column):
        return app.page.locator(".sc-pointing tbody tr").nth(row - 1).locator("td").nth("ABCD".index(column))

    app.upload("before.csv", ODD).click("Change how the file is read").click("Point at the columns")
    cell(3, "B").hover()
    app.page.mouse.down()
    cell(7, "C").hover()
    app.page.mouse.up()
    shows(app, "every number here is one unit's age")
    cell(5, "B").click()
    shows(app, "whether the unit failed")
    app.page.get_by_role("button", name="Column C").click()
    shows(app, "4 units: 3 failures and 1 suspension")

    app.click("Add another file")
    file = {"name": "after.csv", "mimeType": "text/csv", "buffer": AFTER.encode()}
    app.page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(file)
    shows(app, "“before” names no unit of age")
    app.page.get_by_role("button", name="In hours").click()
    shows(app, "8 units: 6 failures and 2 suspensions, in 2 groups")
    assert "before.csv and after.csv" in app.go("Probability plot").refresh().text
    assert app.charts.count()


def test_readings_over_time_are_pointed_at_only_on_request_and_the_doubt_stays(app):
    rows = "".join(f"{step / 10},{step * 0.031:.3f},{step * 0.047:.3f},{step * 0.022:.3f}\n" for step in range(1, 10))
    app.upload("cracks.csv", f"time,unit1,unit2,unit3\n{rows}")
    shows(app, "Rework it in your spreadsheet")
    assert "Click the column" not in app.text
    app.click("It does hold lifetimes: let me point at the columns")
    app.page.get_by_role("button", name="Column A").click()
    shows(app, "whether the unit failed")
    assert "readings taken over time" in app.text
    app.click("There is no such column")
    shows(app, "no figure here says anything of the units' lives")
