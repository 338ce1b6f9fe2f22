import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
import streamlit as st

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
