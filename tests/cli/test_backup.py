from click.testing import CliRunner

from mbptm import Store, random_batch
from mbptm.cli import main


def back_up(path):
    return CliRunner().invoke(main, ["backup", str(path)], catch_exceptions=False)


def test_a_backup_holds_the_plans_and_replaces_only_an_earlier_one(tmp_path, data_folder):
    assert "There is nothing to back up" in back_up(tmp_path / "copy").stderr
    assert not data_folder.exists()
    for count, name in enumerate("AB", start=1):
        Store().save(name, random_batch(2))
        assert f"Copied {count} saved plan" in back_up(tmp_path / "copy").stdout
    assert Store(tmp_path / "copy").load("B") == random_batch(2)

    (notes := tmp_path / "notes.txt").write_text("mine")
    refused = [notes, data_folder / "plans.sqlite", tmp_path / "no" / "such"]
    assert [back_up(path).exit_code for path in refused] == [2, 2, 2]
    assert notes.read_text() == "mine"

    back_up(tmp_path)
    assert [Store(path).names() for path in tmp_path.glob("plans-*.sqlite")] == [["A", "B"]]


def test_a_damaged_file_is_not_passed_off_as_a_backup(tmp_path, data_folder):
    data_folder.mkdir()
    (data_folder / "plans.sqlite").write_text("damaged " * 100)
    result = back_up(tmp_path / "copy")
    assert (result.exit_code, "is damaged" in result.stderr) == (2, True)
    assert not (tmp_path / "copy").exists()
