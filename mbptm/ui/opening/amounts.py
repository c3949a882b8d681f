"""What a planner can check against the ERP: the lines and the amounts, read and left out."""

from functools import partial

import streamlit as st

from mbptm.files.recipes.guessing import Guess
from mbptm.files.recipes.recipe import reference_to
from mbptm.files.recipes.tally import Sum, Tally
from mbptm.files.tables.table import BY_VALUE
from mbptm.ui.opening.recipe import Editor, tick, value_fields
from mbptm.words.catalogue import N_, _

_MOST_SHOWN = 60
_REASONS = {
    "totals_left_out": N_("Totals"),
    "headings_left_out": N_("Headings of groups"),
    "notes_left_out": N_("Notes"),
    "closed_section_left_out": N_("Under a heading of cancelled or closed orders"),
    "not_for_sale": N_("Under a heading of stock that is not for sale"),
    "struck_left_out": N_("Struck through"),
    "pasted_twice": N_("Copies, as if the export were pasted twice"),
    "undated_left_out": N_("Without a real date"),
    "over_delivered": N_("With a negative balance"),
}
"""The kinds of row that seem no data, and that the user can have read all the same."""
_SUMS_OF_OTHERS = ("totals_left_out", "headings_left_out", "notes_left_out")
_SETTLED_ELSEWHERE = {
    "hidden_left_out": N_("Hidden rows"),
    "not_made": N_("Items that are no products"),
}


def headline(tally: Tally, guess: Guess) -> str:
    """Returns what was read and what was left out. Totals are neither."""
    not_lines = (*_SUMS_OF_OTHERS, *guess.recipe.also_read)
    sums = [lines for reason, lines in tally.left_out.items() if reason not in not_lines]
    left_out = Sum(sum(each.lines for each in sums), sum(each.amount for each in sums))
    read = tally.read.in_words(tally.unit)
    if not left_out.lines:
        return _("Read: {read}. Nothing is left out.", read=read)
    return _("Read: {read}. Left out: {rest}.", read=read, rest=left_out.in_words(tally.unit))


def amount_fields(editor: Editor, guess: Guess, tally: Tally) -> None:
    """Shows the questions about columns, each filter's values, and the other rows left out."""
    for part in guess.parts:
        _part_question(editor, guess, part.position)
    for its_filter, (position, sums) in zip(
        editor.recipe.filters, tally.by_value.items(), strict=True
    ):
        unseen = guess.new_values.get(position, ())
        news = () if guess.said.partial else unseen
        if its_filter.others != "ask":
            sums = {value: sums[value] for value in sums if not its_filter.counts(value)}
        notes = {
            value: " · ".join([sums[value].in_words(tally.unit), *[_("new")] * (value in news)])
            for value in sorted(sums, key=lambda value: value not in unseen)[:_MOST_SHOWN]
            if its_filter.counts(value) is not None or value in tally.read_by_value[position]
        }
        if notes:
            with st.container(gap="xxsmall"):
                value_fields(editor, its_filter, notes)
    if reasons := [reason for reason in tally.left_out if reason != BY_VALUE]:
        with st.container(gap="xxsmall"):
            st.text(_("Rows that seem not to count"))
            for reason in reasons:
                _reason_row(editor, reason, tally.left_out[reason].in_words(tally.unit))


def _reason_row(editor: Editor, reason: str, figures: str) -> None:
    also_read = editor.recipe.also_read

    def keep(counts: bool) -> None:
        others = tuple(each for each in also_read if each != reason)
        editor.set("also_read", (*others, reason) if counts else others)

    name = _((_REASONS | _SETTLED_ELSEWHERE)[reason])
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if reason in _REASONS:
            tick(name, f"{editor.key}-{reason}", keep, is_ticked=reason in also_read)
        st.text(f"{name} · {figures}")


def _part_question(editor: Editor, guess: Guess, position: int) -> None:
    table = guess.table
    column = reference_to(position, table.headers)
    name = table.layout.open_amount
    # The other amounts stay as they were guessed.
    settled = editor.said.changed(columns={**editor.said.columns, **editor.recipe.columns})
    taken_off = "cancelled" if "delivered" in editor.recipe.columns else "delivered"
    as_open = settled.with_column(name, column).with_column("delivered", None)
    answers = {
        _("It is delivered already"): settled.with_column(taken_off, column),
        _("It is what is still open"): as_open.with_column("cancelled", None).ignoring(
            [editor.recipe.columns[name] or 0]
        ),
        _("It is something else"): editor.said.ignoring([column]),
    }
    if "blocked" in table.layout.columns:
        taken_off = "damaged" if "blocked" in editor.recipe.columns else "blocked"
        answers = {
            _("It is a part that cannot be sold"): settled.with_column(taken_off, column),
            _("It is something else"): editor.said.ignoring([column]),
        }
    examples = "; ".join(table.sample(position)[:3])
    st.badge(_("What is this column?"), color="orange", icon=":material/help:")
    st.text(f"{table.title(position)}: {examples}")
    with st.container(horizontal=True):
        for answer, recipe in answers.items():
            key = f"{editor.key}-{position}-{answer}"
            st.button(answer, key, on_click=partial(editor.keep, recipe))
