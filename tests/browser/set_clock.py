"""The dashboard, whose clock jumps to each time that is written to the file named by CLOCK."""

import os
import threading
import time
from datetime import datetime
from pathlib import Path

import time_machine

from mbptm.cli import main

COMMAND = ("-c", "from tests.browser.set_clock import serve; serve()")


def serve():
    file = Path(os.environ["CLOCK"])
    written = file.read_text()
    clock = time_machine.travel(datetime.fromisoformat(written).timestamp()).start()

    def follow(last):
        while True:
            time.sleep(0.05)
            if (text := file.read_text()) and text != last:
                clock.move_to(datetime.fromisoformat(last := text).timestamp())

    threading.Thread(target=follow, args=[written], daemon=True).start()
    main()
