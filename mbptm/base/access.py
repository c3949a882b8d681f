"""Who may use the dashboard: this machine, or whoever knows a password."""

import hashlib
import hmac
import ipaddress
import os
import threading
import time
from collections.abc import Callable
from typing import Literal, NamedTuple

Role = Literal["planner", "floor"]
FREE_TRIES = 3
"""The wrong passwords that an address may send before it first has to wait."""
FIRST_WAIT = 5
"""The seconds of the first wait. Each further wrong password doubles them."""
LONGEST_WAIT = 300
"""The seconds beyond which a wait does not grow."""


def password() -> str:
    """Returns the dashboard's password from the environment, or "" if none is set."""
    return os.environ.get("MBPTM_PASSWORD", "").strip()


def floor_password() -> str:
    """Returns the password that opens only the Floor page, or "" if none is set."""
    return os.environ.get("MBPTM_FLOOR_PASSWORD", "").strip()


def device_key(browser: str) -> str:
    """Returns what is stored for a browser that has given the floor's password.

    It no longer fits once that changes. It is slow to work out, so that it betrays no password.
    """
    secret = floor_password().encode(errors="surrogatepass")
    return hashlib.scrypt(secret, salt=browser.encode(), n=2**14, r=8, p=1).hex()


def is_this_machine(host: str) -> bool:
    """Says whether the host is a loopback address or "localhost".

    Other names are not looked up, because what one points to can change.
    """
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class _WrongTries(NamedTuple):
    tries: int = 0
    blocked_until: float = 0.0


class Gate:
    """Checks passwords, and makes an address wait after several wrong ones.

    It counts by address, since a new tab would reset a count kept in the session.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._wrong: dict[str | None, _WrongTries] = {}

    def wait(self, address: str | None) -> float:
        """Returns the seconds until the address may try again."""
        blocked_until = self._wrong.get(address, _WrongTries()).blocked_until
        return max(blocked_until - self._clock(), 0)

    def admits(self, address: str | None, given: str) -> Role | None:
        """Returns whose password `given` is, and counts the try if it is nobody's.

        An address that has to wait is refused even with the right password.
        """
        with self._lock:
            if self.wait(address):
                return None
            if _is_password(given, floor_password()):
                return "floor"  # This clears no count, or it would buy guesses at the other one.
            if _is_password(given, password()):
                self._wrong.pop(address, None)
                return "planner"
            tries = self._wrong.get(address, _WrongTries()).tries + 1
            self._wrong[address] = _WrongTries(tries, self._clock() + _wait_after(tries))
            return None


def _is_password(given: str, real: str) -> bool:
    return bool(real) and hmac.compare_digest(_digest(given.strip()), _digest(real))


def _wait_after(wrong_tries: int) -> int:
    if wrong_tries < FREE_TRIES:
        return 0
    return min(FIRST_WAIT * 2 ** (wrong_tries - FREE_TRIES), LONGEST_WAIT)


def _digest(text: str) -> bytes:
    """Returns a hash of fixed length, so that comparing does not reveal the password's length."""
    return hashlib.sha256(text.encode(errors="surrogatepass")).digest()
