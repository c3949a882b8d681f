import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from starlette.websockets import WebSocket, WebSocketDisconnect, WebSocketDisconnected

from mbptm.cli.server import letting_tabs_leave


async def closing_after_a_failed_send(scope, receive, send):
    """What Streamlit does when a tab leaves while a page is being sent."""
    socket = WebSocket(scope, receive, send)
    await socket.accept()
    with suppress(WebSocketDisconnect):
        await socket.send_bytes(b"page")
    await socket.close()


def visit_and_leave(app):
    async def receive():
        return {"type": "websocket.connect"}

    async def send(message):
        if message["type"] == "websocket.send":
            raise ConnectionResetError

    # In a thread, since Playwright may have an event loop running in this one.
    with ThreadPoolExecutor(1) as apart:
        apart.submit(asyncio.run, app({"type": "websocket"}, receive, send)).result()


def test_a_tab_that_leaves_while_its_page_is_sent_is_no_error():
    with pytest.raises(WebSocketDisconnected):
        visit_and_leave(closing_after_a_failed_send)
    visit_and_leave(letting_tabs_leave(closing_after_a_failed_send))
