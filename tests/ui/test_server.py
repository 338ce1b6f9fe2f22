import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
import streamlit as st

from survcore.ui.hosts import allowed_names, is_allowed
from survcore.ui.server import lifespan


@pytest.mark.parametrize(("address", "warned"), [("127.0.0.1", False), ("localhost", False), ("0.0.0.0", True)])
def test_starting_on_another_address_warns_that_there_is_no_login(address, warned, monkeypatch, capsys):
    options = {"server.address": address, "server.port": 8123, "server.baseUrlPath": "", "server.headless": True}
    monkeypatch.setattr(st, "get_option", options.get)

    async def start():
        async with lifespan(None):
            pass

    with ThreadPoolExecutor() as thread:  # Playwright may be running its own event loop in this one
        thread.submit(asyncio.run, start()).result()
    printed = capsys.readouterr()
    assert ":8123/" in printed.out
    assert ("no login" in printed.err) == warned


@pytest.mark.parametrize(
    ("address", "configured", "name", "is_answered"),
    [
        ("127.0.0.1", [], "localhost", True),
        ("127.0.0.1", [], "::1", True),
        ("127.0.0.1", [], "tools.example.com", False),
        ("127.0.0.1", [], "", False),
        ("127.0.0.1", ["Tools.Example.com"], "tools.example.com", True),
        ("0.0.0.0", [], "tools.example.com", True),
        ("0.0.0.0", ["*.example.com"], "tools.example.com", True),
        ("0.0.0.0", ["*.example.com"], "badexample.com", False),
    ],
)
def test_the_host_names_that_are_answered(address, configured, name, is_answered, monkeypatch):
    monkeypatch.setattr(st, "get_option", {"server.address": address, "server.allowedHosts": configured}.get)
    assert is_allowed(name, allowed_names()) == is_answered
