import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mbptm import Batch, InputError, Store, StoreError
from mbptm.store import database
from mbptm.store.database import Database
from mbptm.store.shelf import Shelf
from tests.batches import CASES, batches, case, table

PAPER = case("paper-2")
WRITER = """
import sys, mbptm
store, batch = mbptm.Store(sys.argv[1]), mbptm.random_batch(50)
print(flush=True)
sys.stdin.readline()
for minutes in range(int(sys.argv[3])):
    for name in (f"{sys.argv[2]} {minutes}", "shared"):
        store.save(name, batch.replace(max_time=minutes))
    print(minutes, flush=True)
"""


@pytest.fixture
def path(tmp_path):
    Store(tmp_path / "plans.sqlite").save("paper", PAPER)
    return tmp_path / "plans.sqlite"


def writers(path, count, saves):
    """Processes that are ready to save as soon as they get a line."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", WRITER, path]
    started = [subprocess.Popen([*command, str(n), str(saves)], **pipes) for n in range(count)]
    for writer in started:
        writer.stdout.readline()
    return started


@settings(max_examples=30)
@given(batches(), st.text(min_size=1, max_size=20).filter(str.strip), st.floats(1e-9, 1e12))
def test_numbers_and_names_come_back_exactly(tmp_path_factory, batch, name, number):
    products = batch.products
    batch = batch.replace(
        products=products.assign(product=name + products["product"], rate=number),
        outlet_total=number,
    )
    path = tmp_path_factory.mktemp("store") / "new folder" / "plans.sqlite"
    Store(path).save(name, batch)
    assert Store(path).names() == [name]
    assert Store(path).load(name) == batch


def test_the_default_file_is_in_the_data_folder(data_folder):
    Store().save("'; DROP TABLE plans; --", PAPER)
    assert Store(data_folder / "plans.sqlite").names() == ["'; DROP TABLE plans; --"]


def test_a_missing_plan_and_a_blank_name_are_bad_input(path):
    with pytest.raises(InputError, match='no saved plan "other"'):
        Store(path).load("other")
    with pytest.raises(InputError, match="needs a name"):
        Store(path).save(" ", PAPER)


def test_a_file_of_format_1_opens(tmp_path):
    store = Store(shutil.copy(CASES / "store" / "format-1.sqlite", tmp_path))
    assert store.names() == ["Paper", "Turno da manhã"]
    assert store.load("Paper") == PAPER
    rows = table((0.1, 1200.5, None, 0.3), (21.6, 0, 5, None), lanes=[1, 2], in_batch=[True, False])
    products = rows.assign(product=["0017", "=Sacola ç"])
    expected = Batch(products, stock_total=0.7, max_time=480, rate_per="hour", unit="kg")
    assert store.load("Turno da manhã") == expected


def test_a_migration_runs_once_and_whole_or_not_at_all(path, monkeypatch):
    before = path.read_bytes()
    add_column = "ALTER TABLE plans ADD COLUMN owner TEXT"
    released = database.MIGRATIONS
    monkeypatch.setattr(database, "MIGRATIONS", [*released, [add_column, "no SQL"]])
    with pytest.raises(StoreError):
        Store(path).names()
    assert path.read_bytes() == before
    monkeypatch.setattr(database, "MIGRATIONS", [*released, [add_column]])
    assert Store(path).load("paper") == Store(path).load("paper") == PAPER


@pytest.mark.parametrize(
    ("offset", "new", "cause"),
    [
        (0, b"not SQLite at all", "is damaged"),
        (4096, b"\xff" * 200, "is damaged"),
        (18, b"\x09", "is read-only"),  # SQLite's own flag, which binds root too.
        (60, (99).to_bytes(4), "from a newer mbptm"),
        (68, b"ELSE", "belongs to another program"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_and_left_alone(path, offset, new, cause):
    data = path.read_bytes()
    spoiled = data[:offset] + new + data[offset + len(new) :]
    path.write_bytes(spoiled)
    with pytest.raises(StoreError, match=cause):
        Store(path).save("more", PAPER)
    assert path.read_bytes() == spoiled


def test_a_flipped_byte_is_noticed_and_not_read_as_another_number(path):
    path.write_bytes(path.read_bytes().replace(b'"stock_total": 3000', b'"stock_total": 3001'))
    with pytest.raises(StoreError, match="entry is damaged"):
        Store(path).load("paper")


def test_a_locked_file_is_named(path):
    with closing(sqlite3.connect(path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(StoreError, match="locked by another program"):
            Shelf(Database(path, patience=0)).plans()


def test_a_full_disk_is_named_and_loses_nothing(path, monkeypatch):
    before = path.read_bytes()
    connect = sqlite3.connect

    def cramped(*arguments, **options):
        db = connect(*arguments, **options)
        db.execute("PRAGMA max_page_count = 1")
        return db

    monkeypatch.setattr(sqlite3, "connect", cramped)
    with pytest.raises(StoreError, match="is full"):
        Store(path).save("more", PAPER, note="long" * 5000)
    assert path.read_bytes() == before
    assert Store(path).load("paper") == PAPER


def test_a_folder_that_cannot_be_made_is_named(path):
    with pytest.raises(StoreError, match="cannot be used"):
        Store(path / "plans.sqlite").names()


def test_a_killed_process_loses_no_save_that_had_returned(path):
    random = Random(0)
    for number, writer in enumerate(writers(path, count=12, saves=10**6)):
        print(file=writer.stdin, flush=True)
        returned = writer.stdout.readline()
        time.sleep(random.uniform(0, 0.05))
        writer.kill()
        store = Store(path)
        for minutes in (returned + writer.stdout.read()).split():
            assert store.load(f"{number} {minutes}").max_time == int(minutes)
        writer.communicate()


def test_eight_writers_on_a_new_file_lose_nothing(tmp_path):
    path = tmp_path / "plans.sqlite"
    started = writers(path, count=8, saves=10)
    for writer in started:
        print(file=writer.stdin, flush=True)
    assert [len(writer.communicate()[0].split()) for writer in started] == [10] * 8
    shelf = Shelf(Database(path, patience=1))
    assert len(shelf.plans()) == 8 * 10 + 1  # Their own names, and "shared".
    assert len(shelf.versions(shelf.named("batch", "shared").id)) == 8 * 10
