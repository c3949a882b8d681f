import streamlit as st

from mbptm.files.drafts.samples import sample, sample_titles
from mbptm.ui.frame.work import Work
from mbptm.ui.grid.editor import edited


def test_edits_deletions_and_additions_apply_to_the_frozen_base():
    base = sample(sample_titles()[0]).tables["table"]
    cells = {
        "3": {"rate": "1,5", "in_batch": False},
        "4": {"demand": ""},
        "5": {"product": "0017"},
        "6": {"product": "", "in_batch": False},
        "7": {"product": "Gone"},
    }
    table = edited(base, {"cells": cells, "deleted": [2, 7]})
    assert table.index.tolist() == [1, 3, 4, 5]
    assert table["rate"].tolist() == ["14.4", "1,5", "7.2", ""]
    assert table["demand"].tolist() == ["120", "60", "", ""]
    assert table["in_batch"].tolist() == [True, False, True, True]
    assert base["rate"].tolist() == ["14.4", "10.5", "21.6", "7.2"]


def test_a_new_base_keeps_the_edits_under_new_keys():
    work = Work(sample(sample_titles()[0]), "browser")
    key = work.watch("table", {}, print)
    work.edit(tables={"table": work.base.tables["table"].drop(index=2)})
    assert (work.watch("table", {}, print), len(work.base.tables["table"])) == (key, 4)
    work.rebase()
    assert work.watch("table", {}, print) != key
    assert work.base.tables["table"].index.tolist() == [1, 2, 3]


def test_a_value_whose_callback_was_dropped_is_kept_once():
    work, kept = Work(sample(sample_titles()[0]), "browser"), []
    st.session_state[work.watch("run", "", kept.append)] = "60"
    work.catch_up()
    work.catch_up()
    assert kept == ["60"]
