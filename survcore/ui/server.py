"""What stands round the pages: response headers, the cookie that tells browsers apart, and the last resort."""

import secrets
from pathlib import Path

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

SCRIPT = Path(__file__).with_name("main.py")
COOKIE = "survcore_browser"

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


def apologise(error: Exception) -> bool:
    """In place of a traceback, which Streamlit has already written to the terminal."""
    st.error(
        "survcore could not finish this page. That is a fault of ours, and your data and settings are kept. "
        "Undo the last change, or open another page. The terminal that runs survcore has the details."
    )
    return True
