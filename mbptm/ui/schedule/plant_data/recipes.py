"""The dialog in which a plant's recipes are seen, changed, forgotten and downloaded."""

from functools import partial

import streamlit as st

from mbptm.files.plants import PLANT
from mbptm.files.recipes.recipe import (
    NOT_USED,
    Recipe,
    RecipeFile,
    as_stored,
    from_stored,
    reference_to,
)
from mbptm.files.sheets.sheet import letter
from mbptm.schedule.plant.data import Plant
from mbptm.ui.frame.dialog import dialog
from mbptm.ui.frame.shown import pressed
from mbptm.ui.frame.work import Work
from mbptm.ui.opening.recipe import (
    Editor,
    column_fields,
    filter_field,
    notation_fields,
    value_fields,
)
from mbptm.ui.parts.downloads import download
from mbptm.words.catalogue import N_, _
from mbptm.words.labels import heading


def recipes_button(work: Work[Plant]) -> None:
    """Shows the button that opens the recipes, once the plant has any."""
    if work.draft.recipes and st.button(_("Recipes"), icon=":material/menu_book:"):
        _recipes(work)


@dialog(N_("Recipes"), width="large")
def _recipes(work: Work[Plant]) -> None:
    recipes = from_stored(work.draft.recipes)
    st.caption(_("How each layout of file is read. A change holds from the next file on."))
    if recipes:
        names = [_name_of(recipe) for recipe in recipes]
        place = st.selectbox(_("Recipe"), range(len(recipes)), format_func=names.__getitem__)
        _fields(work, recipes[place])
    file = RecipeFile(recipes, tuple(work.draft.not_made))
    with st.container(horizontal=True):
        download(_("Download all recipes"), _("recipes") + ".json", file.as_json)
        if recipes and pressed(_("Forget this one"), recipes[place], icon=":material/delete:"):
            _replace(work, recipes[place], None)
            st.rerun(scope="fragment")


def _name_of(recipe: Recipe) -> str:
    table = _("Not used") if recipe.table == NOT_USED else heading(recipe.table)
    return " · ".join(filter(None, [table, recipe.sheet]))


def _replace(work: Work[Plant], old: Recipe, new: Recipe | None) -> None:
    recipes = [new if each == old else each for each in from_stored(work.draft.recipes)]
    work.edit(recipes=as_stored(list(filter(None, recipes))))


def _fields(work: Work[Plant], recipe: Recipe) -> None:
    headers = recipe.headers
    st.text(_("For files with the headers: {headers}", headers=", ".join(filter(None, headers))))
    if recipe.table == NOT_USED or recipe.partial:
        return
    titles = {reference_to(at, headers): header or letter(at) for at, header in enumerate(headers)}
    keep = partial(_replace, work, recipe)
    editor = Editor(recipe, recipe, PLANT.readable[recipe.table], titles, keep, _name_of(recipe))
    column_fields(editor)
    if editor.layout.amount:
        filter_field(editor, values_in=lambda _column: [])
    for its_filter in recipe.filters:
        values = sorted([*its_filter.counted, *its_filter.left_out])
        with st.container(gap="xxsmall"):
            value_fields(editor, its_filter, dict.fromkeys(values, ""))
    with st.grid(4, min_column_width=150):
        notation_fields(editor, has_hidden_rows=False)
