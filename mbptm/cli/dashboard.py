"""Starts the dashboard."""

from mbptm.home import HOME


def start_dashboard(port: int | None) -> None:
    # Imported here, because it would add half a second to every other command.
    from streamlit.web import cli

    options = [] if port is None else [f"--server.port={port}"]
    cli.main(["run", str(HOME / "app.py"), *options], prog_name="streamlit")
