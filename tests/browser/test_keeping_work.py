"""Work outlasts the server, the browser and other tabs, and stays with the browser that made it."""

import http.client
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import expect

from tests.browser.driver import App, free_port, served, with_profile
from tests.browser.test_data import shows
from tests.browser.test_visitors import fleet

# The real server, whose disk stops halfway through a file once "stall" exists in the folder given first.
STALLING = """
import os, pathlib, sys, time
from survcore.cli import main
folder, fsync = pathlib.Path(sys.argv[1]), os.fsync
def stall(descriptor):
    if (folder / "stall").exists():
        os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
        (folder / "stalled").touch()
        time.sleep(600)
    fsync(descriptor)
os.fsync = stall
sys.exit(main(["serve", "--no-browser", *sys.argv[2:]]))
"""


def recent(app):
    return app.page.locator("[class*=st-key-reopen] p").locator("visible=true").all_inner_texts()


@contextmanager
def whole_browser(browser, profile, address):
    """A run of Chromium from start to exit, on a profile that is kept."""
    with with_profile(browser.browser_type, profile) as kept:
        yield App(kept, address)


@pytest.mark.skipif(os.name == "nt", reason="It sends signals")
def test_work_is_whole_after_a_kill_in_the_middle_of_a_save_and_in_a_reopened_browser(browser, visitor, tmp_path):
    port, profile, folder = free_port(), tmp_path / "profile", ("--data-dir", tmp_path / "data")
    address, stalling = f"http://127.0.0.1:{port}", (sys.executable, "-c", STALLING, tmp_path)
    large = "Hours,Censored\n" + "100,1\n250,1\n400,0\n" * 4000
    with whole_browser(browser, profile, address) as app, ExitStack() as servers:
        _, server = servers.enter_context(served(*folder, command=stalling, port=port))
        app.open().upload("pumps.csv", large)
        app.page.get_by_role("button", name="1 = failed").click()
        app.settle().go("Life tables").fill("Confidence level (%)", 80)
        while '"level": 0.8' not in next(tmp_path.rglob("*.survcore.json")).read_text():
            time.sleep(0.05)
        (tmp_path / "stall").touch()
        assert "70% bounds" in app.fill("Confidence level (%)", 70).text
        while not (tmp_path / "stalled").exists():
            time.sleep(0.05)
        server.kill()
        expect(app.page.locator(".sc-stopped")).to_contain_text("survcore has stopped", timeout=30_000)

        with app.page.expect_navigation(timeout=120_000):  # the open tab carries on by itself
            _, server = servers.enter_context(served(*folder, port=port, stderr=subprocess.PIPE))
        assert "pumps.csv · 12,000 units: 8,000 failures" in app.settle().text
        assert "80% bounds" in app.text
        bookmark = app.page.url
        app.page.context.close()

        with whole_browser(browser, profile, address) as reopened:
            assert recent(reopened.open()) == ["pumps.csv"]
            assert "Autosave is on" in reopened.text
            assert "12,000 units: 8,000 failures" in reopened.click("pumps.csv").text
            assert reopened.page.url.partition("?")[2] == bookmark.partition("?")[2]

        stranger = visitor(address).open("?" + bookmark.partition("?")[2])
        assert "no longer held" in stranger.text
        assert "pumps" not in stranger.text
        stranger.page.goto("about:blank")

        server.send_signal(signal.SIGINT)
        # Click ends the line of the terminal's "^C" with a newline.
        assert (server.communicate()[1].strip(), server.returncode) == (b"", 0)


def test_each_tab_has_its_own_analysis_and_the_list_reopens_renames_and_deletes(app):
    app.upload("first.csv", fleet(3))
    address = app.page.url
    assert app.refresh().page.url == address  # a refresh is no second tab

    twin = App(app.page.context, app.address)
    twin.page.goto(address)
    assert "first.csv · 4 units" in twin.settle().text
    assert "second.csv · 6 units" in twin.fill("Confidence level (%)", 80).upload("second.csv", fleet(5)).text
    twin.close()
    assert twin.faults == []
    assert "first.csv · 4 units" in app.go("Life tables").text
    assert "90% bounds" in app.text

    assert recent(app.go("Data")) == ["second.csv", "first.csv (copy)", "first.csv"]
    app.click("Rename").fill("New name", "![Fans](x) *2024*").click("Use this name")
    assert recent(app) == ["![Fans](x) *2024*", "first.csv (copy)", "first.csv"]
    shows(app.click("![Fans](x) *2024*"), "second.csv · 6 units")
    shows(app.click("Delete").click("Delete it"), "Start with your data")
    assert recent(app) == ["first.csv (copy)", "first.csv"]


def test_going_back_does_not_lose_a_file_on_its_way(app):
    held = []
    app.go("Life tables").go("Data").page.route("**/upload_file/**", lambda route: held.append(route), times=1)
    file = {"name": "slow.csv", "mimeType": "text/csv", "buffer": fleet(4).encode()}
    app.page.locator("input[type=file]").set_input_files(file)
    app.page.get_by_test_id("stFileChipIconSpinner").wait_for()
    app.page.evaluate("history.back()")
    app.page.wait_for_timeout(1000)  # time for the page to change, if it is going to
    held[0].continue_()
    shows(app, "slow.csv · 5 units")


def test_browsers_without_a_cookie_share_nothing(visitor):
    def without_cookie(path=""):
        app = visitor()

        def drop_cookie(route):
            app.page.context.clear_cookies(name="survcore_browser")
            route.continue_()

        app.page.route("**/_stcore/health", drop_cookie)  # which the page asks for before it connects
        return app.open(path)

    first = without_cookie().upload("secret.csv", fleet(3))
    assert "sends no cookie" in first.text
    second = without_cookie("?" + first.page.url.partition("?")[2])
    assert "no longer held" in second.text
    assert "secret" not in second.text


def test_a_refused_host_name_gets_a_page_that_says_how_to_allow_it(address):
    connection = http.client.HTTPConnection(address.removeprefix("http://"))
    connection.request("GET", "/", headers={"Host": "tools.example.com"})
    response = connection.getresponse()
    assert (response.status, response.getheader("Set-Cookie")) == (403, None)
    assert "--allow-host tools.example.com" in response.read().decode()
    connection.close()
