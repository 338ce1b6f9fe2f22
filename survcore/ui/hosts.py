"""The host names that the app answers to, and the page that a refused name gets."""

from collections.abc import Sequence
from urllib.parse import urlsplit

import streamlit as st
from markupsafe import Markup
from starlette.datastructures import Headers
from starlette.responses import HTMLResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from survcore.basics.loopback import LOCAL_NAMES

_HEALTH_CHECKS = ("/_stcore/health", "/_stcore/script-health-check")
_REFUSED = Markup("""<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="color-scheme" content="light dark">
<title>This name is not allowed · survcore</title>
<body style="font: 1rem/1.5 system-ui, sans-serif; max-width: 44rem; margin: 4rem auto; padding: 0 1rem">
<h1>survcore does not answer to the name “{name}”</h1>
<p>It answers only to the names that it was started with, so that no other site can reach it through your browser.
To allow this one, start it again with:</p>
<pre style="white-space: pre-wrap">survcore serve --allow-host {name}</pre>
<p>Or, if it is started by Streamlit, as on a hosting service:</p>
<pre style="white-space: pre-wrap">streamlit run app.py --server.allowedHosts {name}</pre>
<p>The environment variable <code>STREAMLIT_SERVER_ALLOWED_HOSTS</code> does the same. docs/sharing.md has more.</p>
</body></html>""")


def allowed_names() -> Sequence[str]:
    """Those configured. Without any: this machine's own while only it is served, and otherwise all."""
    if configured := st.get_option("server.allowedHosts"):
        return list(configured)
    return LOCAL_NAMES if st.get_option("server.address") in LOCAL_NAMES else ["*"]


def is_allowed(name: str, allowed: Sequence[str]) -> bool:
    """Whether the name is listed, or falls under "*" or a pattern such as "*.example.com"."""
    patterns = [pattern.strip().strip("[]").rstrip(".").lower() for pattern in allowed]
    return any(pattern in ("*", name) or (pattern[:2] == "*." and name.endswith(pattern[1:])) for pattern in patterns)


def refusing_other_hosts(app: ASGIApp) -> ASGIApp:
    """Middleware. A health check may come under any name, since a container's probe uses a bare address."""

    async def respond(scope: Scope, receive: Receive, send: Send) -> None:
        is_checked = scope["type"] in ("http", "websocket") and not scope["path"].endswith(_HEALTH_CHECKS)
        if not is_checked or is_allowed(_host_name(scope), allowed_names()):
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose(1008)(scope, receive, send)
        else:
            await HTMLResponse(_REFUSED.format(name=_host_name(scope) or "NAME"), 403)(scope, receive, send)

    return respond


def _host_name(scope: Scope) -> str:
    """The Host header without its port, or "" if it is malformed."""
    try:
        return (urlsplit(f"//{Headers(scope=scope).get('host', '')}").hostname or "").rstrip(".")
    except ValueError:
        return ""
