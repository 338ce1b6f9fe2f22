import os

import pytest

from tests.browser.driver import App, find_browser, launched, served


@pytest.fixture(scope="session")
def browser():
    if find_browser() is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("NO BROWSER TESTS: install Chrome, Edge or Chromium to run them.")
    with launched() as browser:
        yield browser


@pytest.fixture(scope="session")
def address(browser):
    with served() as (address, _):
        yield address


@pytest.fixture
def visitor(browser, address):
    """Makes visitors, each in a browser profile of their own. None may meet an error or reach another host."""
    visitors = []

    def arrive(at=address, **window):
        visitors.append(App(browser, at, **window))
        return visitors[-1]

    yield arrive
    for app in visitors:
        app.close()
    assert [fault for app in visitors for fault in app.faults] == []


@pytest.fixture
def app(visitor):
    """A new visitor on the Data page."""
    return visitor().open()
