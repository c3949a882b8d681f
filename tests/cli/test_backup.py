from pathlib import Path

from click.testing import CliRunner

from mbptm import Store, random_batch
from mbptm.cli import main


def back_up(path):
    return CliRunner().invoke(main, ["backup", str(path)], catch_exceptions=False)


def save_plans(*names):
    for name in names:
        Store().save(name, random_batch(2))


def test_without_saved_plans_nothing_is_copied_or_created(tmp_path, data_folder):
    assert "There is nothing to back up" in back_up(tmp_path / "copy").stderr
    assert not data_folder.exists()


def test_a_backup_holds_the_plans_and_replaces_an_earlier_one(tmp_path):
    copy = tmp_path / "copy"
    save_plans("A")
    assert "Copied 1 saved plan" in back_up(copy).stdout
    save_plans("B")
    assert "Copied 2 saved plans" in back_up(copy).stdout
    assert Store(copy).load("B") == random_batch(2)


def test_a_file_that_is_no_backup_is_not_replaced(tmp_path):
    save_plans("A")
    notes = tmp_path / "notes.txt"
    notes.write_text("mine")
    assert back_up(notes).exit_code == 2
    assert notes.read_text() == "mine"


def test_the_file_of_saved_plans_is_not_copied_onto_itself(data_folder):
    save_plans("A")
    assert back_up(data_folder / "plans.sqlite").exit_code == 2


def test_a_path_in_a_missing_folder_is_refused(tmp_path):
    save_plans("A")
    assert back_up(tmp_path / "no" / "such").exit_code == 2


def test_a_folder_gets_a_backup_with_a_name_of_its_own(tmp_path):
    save_plans("A", "B")
    back_up(tmp_path)
    [copy] = tmp_path.glob("plans-*.sqlite")
    assert Store(copy).names() == ["A", "B"]


def test_a_damaged_file_is_not_passed_off_as_a_backup(tmp_path, data_folder):
    data_folder.mkdir()
    (data_folder / "plans.sqlite").write_text("damaged " * 100)
    result = back_up(tmp_path / "copy")
    assert result.exit_code == 2
    assert "is damaged" in result.stderr
    assert list(tmp_path.iterdir()) == [data_folder]


def test_a_backup_is_made_in_the_folder_whose_rights_it_is_to_have(tmp_path, monkeypatch):
    """On Windows, a file that is moved keeps the rights of the folder that it was made in."""
    save_plans("A")
    made_in = []
    replace = Path.replace

    def noting_the_folder(path, target):
        made_in.append(path.parent)
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", noting_the_folder)
    back_up(tmp_path / "copy")
    assert made_in == [tmp_path]
    assert {path.name for path in tmp_path.iterdir()} == {"copy", "data"}
