"""Who may use the dashboard: this machine, or whoever knows the password."""

import hashlib
import hmac
import ipaddress
import os
import threading
import time
from collections.abc import Callable

FREE_TRIES = 3
FIRST_WAIT, LONGEST_WAIT = 5, 300


def password() -> str:
    return os.environ.get("MBPTM_PASSWORD", "").strip()


def is_this_machine(host: str) -> bool:
    """Names are not looked up: what one points to can change."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Gate:
    """Counts wrong tries by address, since a new tab would reset a count kept in the session."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._wrong: dict[str | None, tuple[int, float]] = {}

    def wait(self, address: str | None) -> float:
        """Seconds until the address may try again."""
        return max(self._wrong.get(address, (0, 0.0))[1] - self._clock(), 0)

    def admits(self, address: str | None, given: str) -> bool:
        with self._lock:
            if self.wait(address):
                return False
            if hmac.compare_digest(_digest(given.strip()), _digest(password())):
                self._wrong.pop(address, None)
                return True
            tries = self._wrong.get(address, (0, 0.0))[0] + 1
            wait = (
                min(FIRST_WAIT * 2 ** (tries - FREE_TRIES), LONGEST_WAIT)
                if tries >= FREE_TRIES
                else 0
            )
            self._wrong[address] = tries, self._clock() + wait
            return False


def _digest(text: str) -> bytes:
    """Of one length, so that the comparison does not reveal the password's."""
    return hashlib.sha256(text.encode(errors="surrogatepass")).digest()
