import streamlit as st

from mbptm.planning.samples import sample, sample_titles
from mbptm.ui.frame.work import Work
from mbptm.ui.grid.editor import edited


def four_products():
    return sample(sample_titles()[0])


def test_edits_deletions_and_additions_apply_to_the_frozen_base():
    base = four_products().tables["table"]
    changed = {"3": {"rate": "1,5", "in_batch": False}, "4": {"demand": ""}}
    added = {"5": {"product": "0017"}}
    added_but_empty = {"6": {"product": "", "in_batch": False}}
    added_and_deleted = {"7": {"product": "Gone"}}
    cells = changed | added | added_but_empty | added_and_deleted

    table = edited(base, {"cells": cells, "deleted": [2, 7]})
    assert table.index.tolist() == [1, 3, 4, 5]
    assert table["rate"].tolist() == ["14.4", "1,5", "7.2", ""]
    assert table["demand"].tolist() == ["120", "60", "", ""]
    assert table["in_batch"].tolist() == [True, False, True, True]
    assert base["rate"].tolist() == ["14.4", "10.5", "21.6", "7.2"]


def test_a_new_base_keeps_the_edits_under_new_keys():
    work = Work(four_products(), "browser")

    def grid_key():
        return work.watch("table", start={}, keep=print)

    first_key = grid_key()
    work.edit(tables={"table": work.base.tables["table"].drop(index=2)})
    assert grid_key() == first_key
    assert len(work.base.tables["table"]) == 4

    work.rebase()
    assert grid_key() != first_key
    assert work.base.tables["table"].index.tolist() == [1, 2, 3]


def test_a_value_whose_callback_was_dropped_is_kept_once():
    work = Work(four_products(), "browser")
    kept = []
    key = work.watch("run", start="", keep=kept.append)
    st.session_state[key] = "60"
    work.catch_up()
    work.catch_up()
    assert kept == ["60"]
