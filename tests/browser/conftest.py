import os

import pytest
from playwright.sync_api import sync_playwright

from survcore.ui.state import COOKIE
from tests.browser.driver import App, find_browser, served, with_profile


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    """A profile that the tests use in turn. Its cache of compiled scripts saves each a few seconds."""
    if find_browser() is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("NO BROWSER TESTS: install Chrome, Edge or Chromium to run them.")
    with sync_playwright() as playwright, with_profile(playwright.chromium, tmp_path_factory.mktemp("profile")) as kept:
        yield kept


@pytest.fixture(scope="session")
def browser(profile):
    return profile.browser


@pytest.fixture(scope="session")
def address(browser):
    with served() as (address, _):
        yield address


@pytest.fixture
def visitor(profile, browser, address):
    """Makes visitors, each with a cookie of their own. None may meet an error or reach another host.

    One who comes `in_turn` takes over the first one's profile, which is quicker. The earlier ones must not reload then.
    """
    visitors = []

    def arrive(at=address, *, in_turn=False, **window):
        if in_turn:
            profile.clear_cookies(name=COOKIE)
        visitors.append(App(profile if in_turn or not visitors else browser, at, **window))
        return visitors[-1]

    yield arrive
    for app in visitors:
        app.close()
    profile.clear_cookies()
    profile.set_offline(False)
    assert [fault for app in visitors for fault in app.faults] == []


@pytest.fixture
def app(visitor):
    """A new visitor on the Data page."""
    return visitor().open()
