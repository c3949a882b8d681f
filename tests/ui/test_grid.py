from mbptm.files.samples import sample, sample_titles
from mbptm.ui.frame.work import Work
from mbptm.ui.parts.grid import edited


def test_edits_deletions_and_additions_apply_to_the_frozen_base():
    base = sample(sample_titles()[0]).tables["table"]
    edits = {
        "edited_rows": {2: {"rate": "1,5", "in_batch": False}, 3: {"demand": None}},
        "deleted_rows": [1],
        "added_rows": [{"product": "0017"}],
    }
    table = edited(base, edits)
    assert table.index.tolist() == [1, 3, 4, 5]
    assert table["rate"].tolist() == ["14.4", "1,5", "7.2", ""]
    assert table["demand"].tolist() == ["120", "60", "", ""]
    assert table["in_batch"].tolist() == [True, False, True, True]
    assert base["rate"].tolist() == ["14.4", "10.5", "21.6", "7.2"]


def test_a_new_base_keeps_the_edits_under_new_keys():
    work = Work(sample(sample_titles()[0]))
    key = work.key("products")
    work.edit(tables={"table": work.base.tables["table"].drop(index=2)})
    assert (work.key("products"), len(work.base.tables["table"])) == (key, 4)
    work.rebase()
    assert work.key("products") != key
    assert work.base.tables["table"].index.tolist() == [1, 2, 3]
