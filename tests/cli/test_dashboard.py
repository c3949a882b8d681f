"""What the dashboard prints as it starts."""

import os
import socket
import subprocess
import sys

from tests.batches import ROOT

ON_A_DESKTOP = """
import os, webbrowser
from mbptm.cli import dashboard, main

def stop(address):
    print("Opened", address, flush=True)
    os._exit(0)

webbrowser.open = stop
dashboard.prepare_in_the_background = lambda: None
main()
"""
"""The `mbptm` command, which ends where it would open a browser."""


def test_the_start_gives_the_address_and_no_advertisement(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        _, port = free.getsockname()
    desktop = {"PYTHONPATH": str(ROOT), "STREAMLIT_SERVER_HEADLESS": "false", "HOME": str(tmp_path)}
    command = [sys.executable, "-c", ON_A_DESKTOP, f"--port={port}"]
    said = subprocess.check_output(command, cwd=tmp_path, env=os.environ | desktop, text=True)
    assert said.splitlines() == [
        f"The dashboard is at http://127.0.0.1:{port} until you press Ctrl+C here.",
        f"Opened http://127.0.0.1:{port}",
    ]
