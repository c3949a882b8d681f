"""Streamlit's server, with what a page cannot do for itself."""

import sys
import threading
import webbrowser
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from http import HTTPStatus
from typing import Any

import click
import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketDisconnected

from mbptm.base.access import password
from mbptm.base.cookie import SIGNED_IN, browser_mark, cookie
from mbptm.base.home import HOME
from mbptm.words.catalogue import _


def serve(options: Mapping[str, Any]) -> None:
    """Runs the dashboard with these settings of Streamlit's, until it is stopped."""
    # Streamlit looks for its settings beside the script that it believes was started.
    script = str(HOME / "app.py")
    sys.argv = [script]
    middleware = [Middleware(letting_tabs_leave), Middleware(_knowing_browsers)]
    app = st.App(script, middleware=middleware, lifespan=_showing_the_way)
    app.run(config=options)


def letting_tabs_leave(app: ASGIApp) -> ASGIApp:
    """Keeps a traceback out of the log when a tab closes while a page is being sent to it.

    Streamlit then closes the connection a second time, but has tidied up by the time that fails.
    """

    async def handle(scope: Scope, receive: Receive, send: Send) -> None:
        with suppress(WebSocketDisconnected):
            await app(scope, receive, send)

    return handle


def _knowing_browsers(app: ASGIApp) -> ASGIApp:
    """Marks each browser with a cookie, and refuses downloads to one that has not signed in.

    Safari keeps a cookie beyond a week only if the server sets it.
    """

    async def handle(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await app(scope, receive, send)
        request = Request(scope)
        mark = browser_mark(request.cookies)
        is_download = scope["path"].removeprefix(_base_path()).startswith("/media/")
        if password() and is_download and mark not in SIGNED_IN:
            return await Response(status_code=HTTPStatus.FORBIDDEN.value)(scope, receive, send)

        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).append("set-cookie", f"{cookie(mark)}; httponly")
            await send(message)

        is_page = "text/html" in request.headers.get("accept", "")
        return await app(scope, receive, send_marked if is_page else send)

    return handle


def _base_path() -> str:
    """Returns the path under which the dashboard is served, like /plans, or else nothing."""
    path = st.get_option("server.baseUrlPath").strip("/")
    return f"/{path}" if path else ""


@asynccontextmanager
async def _showing_the_way(app: st.App) -> AsyncIterator[None]:
    """Prints the address, which Streamlit hides along with its advertisement, and opens it."""
    click.echo(_("The dashboard is at {address} until you press Ctrl+C here.", address=_address()))
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=[_address()], daemon=True).start()
    yield


def _address() -> str:
    host = st.get_option("browser.serverAddress")
    port = st.get_option("server.port")
    is_ipv6 = ":" in host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    site = f"[{host}]:{port}" if is_ipv6 else f"{host}:{port}"
    return f"{scheme}://{site}{_base_path()}"
