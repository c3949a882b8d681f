"""The fields in which the user changes a recipe, with a file before them or without."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, partial
from typing import Any, NamedTuple
from zoneinfo import available_timezones

import streamlit as st

from mbptm.base.problems import InputError
from mbptm.files.notation.typed import Range, typed_number
from mbptm.files.recipes.recipe import Filter, Recipe, Reference
from mbptm.files.recipes.tally import shown
from mbptm.files.tables.table import Layout
from mbptm.ui.parts.fields import number_field, select
from mbptm.words.catalogue import _
from mbptm.words.labels import heading, label

_UNSET = ""
"""Stands for a column that the file lacks, and for a choice that is left to the reader."""
_DENSITIES = Range(0.5, 3, whole=False, may_be_empty=True)
_UNITS = ("kg", "t", "g", "lb", "units", "thousand")


class Editor(NamedTuple):
    """A recipe on the screen."""

    recipe: Recipe
    """The whole recipe, as it is shown."""
    said: Recipe
    """The part of it that the user has settled, to which each change is made."""
    layout: Layout
    titles: Mapping[Reference, str]
    """The name under which each of the file's columns is offered."""
    keep: Callable[[Recipe], None]
    key: str

    def set(self, name: str, value: Any) -> None:
        """Changes one field of the recipe."""
        self.keep(self.said.changed(**{name: value}))


def column_fields(editor: Editor, asked: Collection[str | None] = ()) -> None:
    """Shows which of the file's columns is which of ours. Those `asked` about are unset."""
    layout = editor.layout
    columns = editor.recipe.columns
    in_headers = ("date", layout.under_dates) if editor.recipe.date_columns else ()
    ours = [name for name in layout.columns if name not in in_headers]

    def keep(name: str, column: Reference) -> None:
        editor.keep(editor.said.with_column(name, None if column == _UNSET else column))

    def fields(names: list[str]) -> None:
        with st.grid(4, min_column_width=150):
            for name in names:
                current = columns.get(name)
                if current is None and name not in asked:
                    current = _UNSET
                options = dict(editor.titles)
                if layout.columns[name].need != "required" or current == _UNSET:
                    options[_UNSET] = _("Not in this file")
                select(heading(name), options, current, f"{name}-{editor.key}", partial(keep, name))

    usual = {*layout.form.names, "delivered" if layout.amount else ""}.intersection(layout.usual)
    first = [name for name in ours if name in (*usual, *columns, *asked)]
    others = [name for name in ours if name not in first]
    fields(first)
    if others and st.toggle(_("More columns"), key=f"more-{editor.key}"):
        fields(others)


def value_fields(editor: Editor, its_filter: Filter, notes: Mapping[str, str]) -> None:
    """Shows a tick for each value, or a question. `notes` has the values, each with its figures."""

    def keep(value: str, counts: bool) -> None:
        editor.keep(editor.said.with_filter(its_filter.deciding(value, counts=counts)))

    st.text(editor.titles.get(its_filter.column, str(its_filter.column)))
    for value, note in notes.items():
        counts = its_filter.counts(value)
        key = f"{editor.key}-{its_filter.column}-{value}"
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            if counts is not None:
                tick(shown(value), key, partial(keep, value), is_ticked=counts)
            st.text(" · ".join(filter(None, [shown(value), note])))
            if counts is None:
                st.badge(_("Do these lines count?"), color="orange", icon=":material/help:")
                st.button(_("Count them"), f"{key}-yes", on_click=keep, args=(value, True))
                st.button(_("Leave them out"), f"{key}-no", on_click=keep, args=(value, False))


def tick(name: str, key: str, keep: Callable[[bool], None], *, is_ticked: bool) -> None:
    """Shows a box to tick whose name is only read aloud, since a label would be Markdown."""
    st.checkbox(
        name,
        is_ticked,
        key=f"{key}-{is_ticked}",
        on_change=keep,
        args=(not is_ticked,),
        label_visibility="collapsed",
    )


def filter_field(editor: Editor, values_in: Callable[[Reference], Sequence[str]]) -> None:
    """Shows the choice of the columns that say which rows count. A new one counts all at first."""
    present = [each.column for each in editor.recipe.filters if each.column in editor.titles]
    key = f"filters-{editor.key}-{present}"

    def keep() -> None:
        chosen = st.session_state[key]
        recipe = editor.said.ignoring([column for column in present if column not in chosen])
        for column in [column for column in chosen if column not in present]:
            recipe = recipe.with_filter(Filter(column, tuple(values_in(column))))
        editor.keep(recipe)

    st.multiselect(
        _("Columns that say which lines count"),
        list(editor.titles),
        present,
        format_func=editor.titles.__getitem__,
        key=key,
        on_change=keep,
        placeholder=_("A status, a branch or a warehouse"),
    )


def notation_fields(editor: Editor, *, has_hidden_rows: bool) -> None:
    """Shows the choices of how the file writes its numbers, amounts and dates."""
    columns = editor.layout.columns

    def choice(name: str, title: str, options: Mapping[str, str], unset: str = "") -> None:
        entries = {_UNSET: unset or _("Automatic"), **options}
        current = getattr(editor.recipe, name) or _UNSET
        key = f"{name}-of-{editor.key}"
        select(title, entries, current, key, lambda value: editor.set(name, value or None))

    marks = {"point": _("Point: 1,234.5"), "comma": _("Comma: 1.234,5")}
    choice("decimal", _("Decimal mark"), marks)
    if editor.layout.amount:
        choice("unit", _("The amounts are in"), {unit: label(unit) for unit in _UNITS})
    if "date" in columns:
        orders = {
            "day-first": _("Day first: 31/01/2027"),
            "month-first": _("Month first: 01/31/2027"),
        }
        choice("date_order", _("Dates"), orders)
        choice("time_zone", _("The plant's time zone"), _zones(), unset=_("As the times say"))
    if "thickness" in editor.recipe.columns:
        walls = {"one": _("One wall"), "both": _("Both walls")}
        choice("walls", _("The thickness is of"), walls, unset=_("Not said"))
        title = _("Density, if the resin does not tell (g/cm³)")
        number_choice(
            title, editor.recipe.density, _DENSITIES, editor.key, partial(editor.set, "density")
        )
    if has_hidden_rows or editor.recipe.skip_hidden:
        select(
            _("Hidden rows"),
            {False: _("Read them"), True: _("Leave them out")},
            editor.recipe.skip_hidden,
            f"hidden-{editor.key}",
            partial(editor.set, "skip_hidden"),
        )


def number_choice(
    title: str, start: float | None, allowed: Range, key: str, keep: Callable[[Any], None]
) -> None:
    """Shows a field for a number, and hands each number that is allowed to `keep`."""
    key = f"{title}-{key}-{start}"

    def keep_if_allowed() -> None:
        try:
            number = typed_number(st.session_state[key], allowed)
        except InputError:
            return  # The field says what is wrong.
        keep(number)

    number_field(title, start, allowed, key=key, on_change=keep_if_allowed)


@cache
def _zones() -> dict[str, str]:
    return {zone: zone for zone in sorted(available_timezones())}
