"""State, and several visitors at once."""

import re

from tests.browser.driver import PATIENCE, ROOT, served


def fleet(failures):
    return "Hours,Status\n" + "".join(f"{100 * unit},Failed\n" for unit in range(1, failures + 1)) + "5000,Running\n"


def test_an_address_keeps_its_data_and_settings_at_a_refresh_but_shows_none_if_passed_on(app, visitor):
    app.upload("secret.csv", fleet(3)).go("Life tables").fill("Confidence level (%)", 80)
    other = visitor().open(app.page.url.split("/", 3)[3])
    assert "no longer held" in other.text
    assert "secret.csv" not in other.text
    assert "secret.csv" in app.refresh().text
    assert "80% bounds" in app.text


def test_ten_visitors_at_once_each_see_their_own_numbers(visitor):
    """They arrive in turn, since ten browsers starting together would only test the machine. They upload at once."""
    visitors = {
        failures: visitor(in_turn=True, width=900, height=600).open("curves") for failures in range(11, 11 + 10)
    }
    for failures, app in visitors.items():
        file = {"name": "same.csv", "mimeType": "text/csv", "buffer": fleet(failures).encode()}
        app.page.locator("input[type=file]").set_input_files(file)
    for failures, app in visitors.items():
        app.charts.first.wait_for(timeout=len(visitors) * PATIENCE)
        assert re.findall(r"(\d+) failures and", app.settle().text) == [str(failures)]
        half = (failures + 1) / 2
        assert f"Half fail by {100 * (half + 0.5):,.0f} hours" in app.text


def test_under_a_sub_path_and_with_a_file_to_start_on(visitor):
    file = ROOT / "assets" / "examples" / "generator-fans.csv"
    with served(file, "--base-path", "/tools/survcore", path="/tools/survcore") as (address, _):
        app = visitor(address).open("curves")
        assert "generator-fans.csv · 70 units" in app.text
        assert app.download("CSV").decode("utf-8-sig").startswith("Age")
        app.go("Data").upload("mine.csv", fleet(4)).go("Life tables").refresh()
        assert "/tools/survcore/life-tables?" in app.page.url
        assert "mine.csv · 5 units" in app.text
        app.page.goto("about:blank")
