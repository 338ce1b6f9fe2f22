"""What a new user sets out to do. The journeys that stay on one page are in that page's tests."""

import io

import pandas as pd
from pypdf import PdfReader

from tests.browser.driver import ROOT

FANS = ROOT / "assets" / "examples" / "generator-fans.csv"


def test_from_a_workbook_to_the_numbers_on_all_four_pages(app):
    """Shape and scale are Nelson's (1982). The first step of the curve is 69/70."""
    book = io.BytesIO()
    pd.read_csv(FANS).to_excel(book, index=False, startrow=2)
    assert "70 units: 12 failures and 58 suspensions" in app.upload("fans.xlsx", book.getvalue()).text
    assert "98.57%" in app.go("Survival curves").text
    assert {"1.06", "26,300", "3,140"} <= set(app.go("Probability plot").text.split())
    table = pd.read_csv(io.BytesIO(app.go("Life tables").download("CSV")))
    assert (table["Entered"][0], table["Failed"].sum(), table["Withdrawn"].sum()) == (70, 12, 58)


def test_a_b10_with_bounds_in_two_actions_and_a_verdict_in_writing_in_five(app):
    app.upload(FANS).go("Answers")
    assert "B10 is 3,140 hours (90% bounds" in app.text
    app.fill("Required B10", 8000).go("Report")
    summary = " ".join(PdfReader(io.BytesIO(app.download("PDF"))).pages[0].extract_text().split())
    assert "Not met" in summary
    assert "8,000 hours" in summary


def test_an_example_opens_on_its_page_and_can_be_presented(visitor):
    """The sweep opens every example, without a browser."""
    app = visitor(width=1920, height=1080, theme="dark").open().click("Valve seats")
    assert app.page.title() == "Repairs · survcore"
    app.go("Data").click("Open an example").click("Two treatments (aml)")
    assert app.page.title() == "Survival curves · survcore"

    def type_size():
        return app.page.locator(".sc-sentence").first.evaluate("text => parseFloat(getComputedStyle(text).fontSize)")

    before = type_size()
    app.click("Present").click("Open an example").click("Capacitors")
    assert "capacitors.csv" in app.text and app.charts.count()
    assert type_size() > 1.25 * before
    assert not app.page.get_by_test_id("stSidebar").is_visible()


def test_a_chart_zooms_and_resets_and_leaves_plain_scrolling_to_the_page(visitor):
    app = visitor(width=800, height=700).open().click("Two treatments (aml)")
    chart, main = app.charts.first, app.page.get_by_test_id("stMain")

    def labels():
        app.settle()
        return sorted(chart.locator("text").all_text_contents())

    whole = labels()
    chart.hover()
    assert "Nonmaintained" in app.page.locator("#vg-tooltip-element").inner_text()
    app.page.keyboard.down("Control")
    app.page.mouse.wheel(0, -600)
    app.page.keyboard.up("Control")
    assert labels() != whole
    chart.dblclick()
    assert labels() == whole
    scrolled = main.evaluate("main => main.scrollTop")
    app.page.mouse.wheel(0, 200)
    app.page.wait_for_function(f"() => document.querySelector('[data-testid=stMain]').scrollTop > {scrolled}")
    assert labels() == whole
    assert "B10" in app.go("Answers").text


def test_the_keyboard_alone_opens_an_example_and_changes_page(app):
    for target, answer in {"Generator fans": "10% fail by 3,140 hours", "Life tables": "Actuarial life table"}.items():
        for _ in range(80):
            app.page.keyboard.press("Tab")
            if app.page.evaluate("document.activeElement.innerText?.trim()") == target:
                break
        app.page.keyboard.press("Enter")
        assert answer in app.settle().text
