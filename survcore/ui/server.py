"""The server round the pages: start-up, headers, the cookie that tells browsers apart, and uncaught errors."""

import re
import secrets
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from http import HTTPStatus
from pathlib import Path

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit import net_util

from survcore.basics.loopback import LOCAL_NAMES
from survcore.ui.hosts import refusing_other_hosts
from survcore.ui.state import COOKIE, workspace

SCRIPT = Path(__file__).with_name("main.py")
_COOKIE_LIFE = 400 * 86400  # seconds: the most that browsers allow. Each visit renews it.
_LAST_SAVES = 30  # seconds for which stopping waits for the disk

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
                if _is_page(HTTPConnection(scope), message["status"], headers):
                    headers.append("Set-Cookie", _cookie(HTTPConnection(scope)))
            await send(message)

        await app(scope, receive, send_with_headers)

    return respond


def _is_page(request: HTTPConnection, status: int, headers: MutableHeaders) -> bool:
    """Whether the response is the app's page. One that the browser has cached comes back with no type."""
    if status == HTTPStatus.NOT_MODIFIED:
        return "text/html" in request.headers.get("accept", "")
    return status == HTTPStatus.OK and "text/html" in headers.get("content-type", "")


def _cookie(request: HTTPConnection) -> str:
    """The browser's own cookie, renewed, or a new one. It outlives the browser's run, as the analyses do."""
    value = request.cookies.get(COOKIE, "")
    if not re.fullmatch(r"[\w-]{20,100}", value, re.ASCII):
        value = secrets.token_urlsafe()
    return f"{COOKIE}={value}; Path=/; Max-Age={_COOKIE_LIFE}; HttpOnly; SameSite=Lax"


MIDDLEWARE = [Middleware(_with_headers), Middleware(refusing_other_hosts)]


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    """Say where the app is and open it, which Streamlit does not do for an `st.App`. At the end, finish saving."""
    host = st.get_option("server.address")
    named = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{named}:{st.get_option('server.port')}/{st.get_option('server.baseUrlPath')}"
    print(f"survcore is running at {address}\nPress Ctrl+C to stop it.", flush=True)
    if autosaver := workspace().autosaver:
        print(f"Your analyses are saved in {autosaver.folder.path}", flush=True)
    if host not in LOCAL_NAMES:
        print(_NO_LOGIN.format(host), file=sys.stderr, flush=True)
    if not st.get_option("server.headless"):
        threading.Timer(0.3, webbrowser.open, [address]).start()
    yield
    if autosaver:
        autosaver.wait(timeout=_LAST_SAVES)


def apologise(error: Exception) -> bool:
    """Show a plain message in place of a traceback, which Streamlit has already written to the terminal."""
    st.error(
        "survcore could not finish this page. That is a fault of ours, and your data and settings are kept. "
        "Undo the last change, or open another page. The terminal that runs survcore has the details."
    )
    return True
