"""Starts the dashboard."""

import socket
from typing import Any

from mbptm.base.access import is_this_machine, password
from mbptm.base.problems import refusal
from mbptm.schedule.search.running import prepare_in_the_background


def start_dashboard(host: str, port: int | None) -> None:
    options = server_options(host, port)
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port or 0), family=family).close()
    except OSError as error:
        raise refusal("cannot_listen", host=host, reason=error.strerror) from error
    # Imported here, because it would add half a second to every other command.
    from mbptm.cli.server import serve

    prepare_in_the_background()
    serve(options)


def server_options(host: str, port: int | None) -> dict[str, Any]:
    if not password() and not is_this_machine(host):
        raise refusal("needs_password", host=host)
    # Without a password, only the host name keeps other sites in the user's browser out.
    # With one, the plant may use any name of its own.
    names = ["*"] if password() else ["localhost", "127.0.0.1", host]
    # Given no name to show, Streamlit would ask the internet for this machine's address.
    shown = socket.gethostname() if host in ("0.0.0.0", "::", "") else host
    options: dict[str, Any] = {
        "server.address": host,
        "browser.serverAddress": shown,
        "server.allowedHosts": names,
    }
    return options | ({"server.port": port} if port else {})
