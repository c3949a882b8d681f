import re
from functools import partial

import pytest
from playwright.sync_api import expect

from mbptm.base.language import speaking
from mbptm.words.catalogue import _
from tests.browser.driver import LAPTOP, Planner
from tests.words.sentences import catalogue

ENGLISH = re.compile(r"\b(the|and|with|is|are|of|to|for|your|row|file|not|per|Mon|Jan)\b")


def in_language(language, sentence):
    with speaking(language):
        return _(sentence)


def english_in(planner, language):
    """Lines with an English word, and English labels that have a translation."""
    page = planner.page
    lines = [
        line.strip()
        for text in page.locator("body, .grid").all_inner_texts()
        for line in text.splitlines()
    ]
    lines += page.locator("svg text").all_text_contents()
    lines += page.locator("input").evaluate_all("all => all.map(each => each.placeholder)")
    words = [each for each in catalogue(language) if not each.pluralizable]
    labels = {each.id for each in words if each.id[:1].isupper()} - {each.string for each in words}
    return [line for line in lines if ENGLISH.search(line) or line in labels]


def switch(planner, shown, name):
    planner.page.get_by_role("button", name=re.compile(f"{shown}$")).click()
    planner.page.get_by_role("menuitem", name=name).click()
    planner.settle()


@pytest.mark.parametrize(("language", "locale"), [("pt", "pt-BR"), ("es", "es-MX")])
def test_no_page_has_english_in_it(browser, address, tmp_path, language, locale):
    said = partial(in_language, language)
    with browser.new_page(viewport=LAPTOP, locale=locale) as page:
        planner = Planner(page).visit(address)

        def look():
            assert english_in(planner, language) == []

        def look_behind(button):
            planner.click(said(button))
            look()
            page.keyboard.press("Escape")

        look_behind("Open a list")
        (bad := tmp_path / "lista.csv").write_text("Produto;Taxa;Demanda\nA;x;1\nA;-1;2")
        planner.upload(bad, button=said("Open a list"))
        expect(planner.dialog).to_contain_text(
            said("It was not opened, and nothing has been changed.")
        )
        look()
        planner.click(said("Cancel"))
        planner.fill(said("outlet total").capitalize(), "x")
        expect(planner.answer).to_contain_text(said("There is no plan until this is mended."))
        look()
        planner.click(said("Undo"))
        for title in ("What if", "Saved", "Compare", "Method", "Schedule"):
            planner.go(said(title))
            look()
        expect(planner.answer).to_contain_text(said("How good"), timeout=120_000)
        for tab in ("Runs", "Orders", "Late orders", "Stock and outlets", "Plant data", "Timeline"):
            planner.tab(said(tab))
            look()
        look_behind("Close the day")
        look_behind("Can we promise this?")


def test_a_switch_is_remembered_loses_nothing_and_leaves_other_users_alone(
    planner, new_planner, address
):
    other = new_planner().visit(address)
    assert english_in(planner, "pt")
    planner.edit(1, "Demand", "120.5")
    switch(planner, "EN", "Português")
    expect(planner.cell(1, "Demanda")).to_have_value("120,5")
    planner.edit(2, "Demanda", "1.500")
    expect(planner.answer).to_contain_text("de 1.755,5 kg")
    other.fill("Time limit", "90")
    expect(other.answer).to_contain_text("limit of 1 h 30 min is reached")

    planner.visit(address)
    assert "Produto;Produção" in planner.download("Baixar CSV").decode()
    switch(planner, "PT", "English")
    expect(planner.answer).to_contain_text("of 1,755.5 kg")
