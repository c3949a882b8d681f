"""Starts the dashboard."""

import socket
from typing import Any

from mbptm.base.access import floor_password, is_this_machine, password
from mbptm.base.problems import refusal
from mbptm.schedule.search.running import prepare_in_the_background

_EVERY_ADDRESS = ("0.0.0.0", "::", "")
"""The hosts that stand for all of this machine's addresses."""


def start_dashboard(host: str, port: int | None) -> None:
    """Serves the dashboard until it is stopped. Raises `InputError` if it cannot start."""
    options = server_options(host, port)
    _check_address(host, port)
    # Imported here, because it would add half a second to every other command.
    from mbptm.cli.server import serve

    prepare_in_the_background()
    serve(options)


def server_options(host: str, port: int | None) -> dict[str, Any]:
    """Returns Streamlit's settings for listening at this address.

    Raises `InputError` if other machines could reach it and no password is set, or if the two
    passwords are the same.
    """
    if password() and password() == floor_password():
        raise refusal("same_passwords")
    if not password() and not is_this_machine(host):
        raise refusal("needs_password", host=host)
    # Without a password, only the host name keeps other sites in the user's browser out.
    # With one, the plant may use any name of its own.
    allowed_hosts = ["*"] if password() else ["localhost", "127.0.0.1", host]
    # Given no name to show, Streamlit would ask the internet for this machine's address.
    shown_host = socket.gethostname() if host in _EVERY_ADDRESS else host
    options: dict[str, Any] = {
        "server.address": host,
        "browser.serverAddress": shown_host,
        "server.allowedHosts": allowed_hosts,
    }
    if port:
        options["server.port"] = port
    return options


def _check_address(host: str, port: int | None) -> None:
    """Raises `InputError` if nothing can listen there, as when the port is taken."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port or 0), family=family).close()
    except OSError as error:
        raise refusal("cannot_listen", host=host, reason=error.strerror) from error
