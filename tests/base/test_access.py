import pytest

from mbptm import InputError
from mbptm.base.access import LONGEST_WAIT, Gate
from mbptm.cli.dashboard import server_options


@pytest.mark.parametrize(
    "host", ["0.0.0.0", "::", "", "192.0.2.7", "plant.example", "127.0.0.1.example"]
)
def test_an_address_beyond_this_machine_needs_a_password(host, monkeypatch):
    monkeypatch.setenv("MBPTM_PASSWORD", "  ")
    with pytest.raises(InputError, match="Set MBPTM_PASSWORD"):
        server_options(host, None)
    monkeypatch.setenv("MBPTM_PASSWORD", "film")
    assert server_options(host, None)["server.address"] == host


@pytest.mark.parametrize("host", ["127.0.0.1", "127.0.0.2", "::1", "localhost"])
def test_this_machine_needs_none_but_only_answers_to_its_own_names(host):
    assert "*" not in server_options(host, None)["server.allowedHosts"]


def test_wrong_tries_are_slowed_for_their_address_only(monkeypatch):
    monkeypatch.setenv("MBPTM_PASSWORD", "sacola ç")
    now = 0
    gate = Gate(clock=lambda: now)
    waits = []
    for _ in range(10):
        now += gate.wait("guesser")
        assert not gate.admits("guesser", "wrong")
        waits.append(gate.wait("guesser"))
    assert waits == [0, 0, 5, 10, 20, 40, 80, 160, LONGEST_WAIT, LONGEST_WAIT]
    assert not gate.admits("guesser", "sacola ç")
    assert gate.admits("planner", "sacola ç")
    now += LONGEST_WAIT
    assert gate.admits("guesser", "sacola ç")


def test_the_floors_password_buys_no_guesses_at_the_other(monkeypatch):
    monkeypatch.setenv("MBPTM_PASSWORD", "office")
    gate = Gate(clock=lambda: 0)
    assert gate.admits("phone", "") is None
    monkeypatch.setenv("MBPTM_FLOOR_PASSWORD", "gloves")
    roles = [gate.admits("phone", given) for given in ("a", "gloves", "b", "office")]
    assert roles == [None, "floor", None, None]


def test_the_two_passwords_must_differ(monkeypatch):
    monkeypatch.setenv("MBPTM_PASSWORD", "film")
    monkeypatch.setenv("MBPTM_FLOOR_PASSWORD", "film")
    with pytest.raises(InputError, match="is the same"):
        server_options("127.0.0.1", None)
