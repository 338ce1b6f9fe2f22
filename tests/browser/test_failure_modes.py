from playwright.sync_api import expect

from tests.browser.driver import PATIENCE


def test_which_mode_to_fix_and_what_that_would_buy(visitor):
    app = visitor().open("failure-modes")
    assert "This page needs a column that names the cause" in app.text
    assert "Fix Surge first" in app.click("Open an example: Device-G").text
    assert app.charts.count() == 2

    assert "Without Surge, B10 would be 203" in app.click("See what fixing it would buy").text
    assert "nothing is left to fail by" in app.click("Wearout").text
    assert "Without Wearout, B10 would be 15.7" in app.click("Surge").text
    assert "Without Wearout" in app.refresh().text
    assert app.click("When each strikes").charts.count() == 2
    assert "The modes differ in shape" in app.click("Each mode's line").text


def test_names_are_merged_and_parted_again(visitor):
    app = visitor().open("failure-modes")
    modes = ["Seal leak", "seal leaking", "*Gear*"] * 4
    app.upload("modes.csv", "Hours,Failure mode\n" + "".join(f"{17 * n * n + 9},{m}\n" for n, m in enumerate(modes)))
    app.click("Merge names")
    for name in ("Seal leak (4)", "seal leaking (4)"):
        app.select("Names of one mode", name)
    app.page.keyboard.press("Escape")
    app.fill("Call it", "Seal").click("Merge")
    expect(app.charts.last).to_contain_text("Seal (8)", timeout=PATIENCE)
    assert "*Gear* (4)" in app.charts.last.inner_text()
    expect(app.click("Undo").charts.last).to_contain_text("seal leaking (4)", timeout=PATIENCE)
