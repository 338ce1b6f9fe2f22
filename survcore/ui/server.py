"""What stands round the pages: start-up, headers, the cookie that tells browsers apart, and the last resort."""

import secrets
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import net_util

SCRIPT = Path(__file__).with_name("main.py")
COOKIE = "survcore_browser"

# Streamlit has no setting for this. It would ask another host for our address when it meets an unknown origin.
vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)

_NO_LOGIN = (
    "Warning: survcore has no login. Anyone who can reach {} can use it, and their data travel unencrypted. "
    "Put it behind a proxy that does the login: see docs/sharing.md."
)
_HEADERS = {
    # The browser itself then refuses any request to another host.
    "Content-Security-Policy": (
        "default-src 'self' data: blob: 'unsafe-inline' 'wasm-unsafe-eval'; object-src 'none'; "
        "form-action 'self'; frame-ancestors 'self'"
    ),
    "Referrer-Policy": "no-referrer",
}


def _with_headers(app: ASGIApp) -> ASGIApp:
    async def respond(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if "text/html" in headers.get("content-type", "") and COOKIE not in HTTPConnection(scope).cookies:
                    headers.append("Set-Cookie", f"{COOKIE}={secrets.token_urlsafe()}; Path=/; HttpOnly; SameSite=Lax")
            await send(message)

        await app(scope, receive, send_with_headers)

    return respond


MIDDLEWARE = [Middleware(_with_headers)]


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    """Say where the app is, and open it. Streamlit opens no browser for an `st.App`."""
    host = st.get_option("server.address")
    named = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{named}:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath')}"
    print(f"survcore is running at {address}\nPress Ctrl+C to stop it.", flush=True)
    if host not in ("localhost", "127.0.0.1", "::1"):
        print(_NO_LOGIN.format(host), file=sys.stderr, flush=True)
    if not st.get_option("server.headless"):
        threading.Timer(0.3, webbrowser.open, [address]).start()
    yield


def apologise(error: Exception) -> bool:
    """In place of a traceback, which Streamlit has already written to the terminal."""
    st.error(
        "survcore could not finish this page. That is a fault of ours, and your data and settings are kept. "
        "Undo the last change, or open another page. The terminal that runs survcore has the details."
    )
    return True
