import re

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Planner, in_language, new_tab, serving
from tests.words.sentences import catalogue

ENGLISH = re.compile(r"\b(the|and|with|is|are|of|to|for|your|row|file|not|per|Mon|Jan)\b")


def english_in(planner, language):
    """Returns the lines with an English word, and the English labels that have a translation."""
    page = planner.page
    lines = [
        line.strip()
        for text in page.locator("body, .grid").all_inner_texts()
        for line in text.splitlines()
    ]
    lines += page.locator("svg text").all_text_contents()
    lines += page.locator("input").evaluate_all("all => all.map(each => each.placeholder)")
    messages = [message for message in catalogue(language) if not message.pluralizable]
    translations = {message.string for message in messages}
    labels = {message.id for message in messages if message.id[:1].isupper()} - translations
    return [line for line in lines if ENGLISH.search(line) or line in labels]


def switch_language(planner, shown, name):
    planner.page.get_by_role("button", name=re.compile(f"{shown}$")).click()
    planner.page.get_by_role("menuitem", name=name).click()
    planner.settle()


@pytest.mark.parametrize(("language", "locale"), [("pt", "pt-BR"), ("es", "es-MX")])
def test_no_page_has_english_in_it(browser, tmp_path, language, locale):
    translated = in_language(language)
    # On the shared server, Saved would list the plans that other tests have saved in English.
    with serving() as address, new_tab(browser, locale=locale) as page:
        planner = Planner(page).visit(address)

        def look():
            assert english_in(planner, language) == []

        def look_behind(button):
            planner.click(translated(button))
            look()
            planner.press("Escape")

        look_behind("Open a list")
        bad = tmp_path / "lista.csv"
        bad.write_text("Produto;Taxa;Demanda\nA;x;1\nA;-1;2")
        planner.upload(bad, button=translated("Open a list"))
        expect(planner.dialog).to_contain_text(
            translated("It was not opened, and nothing has been changed.")
        )
        look()
        planner.click(translated("Cancel"))
        planner.fill(translated("outlet total").capitalize(), "x")
        expect(planner.answer).to_contain_text(translated("There is no plan until this is mended."))
        look()
        planner.click(translated("Undo"))
        for title in ("What if", "Saved", "Compare", "Method", "Schedule"):
            planner.go(translated(title))
            look()
        expect(planner.answer).to_contain_text(translated("Next step"))
        for tab in ("Runs", "Orders", "Late orders", "Stock and outlets", "Plant data", "Timeline"):
            planner.tab(translated(tab))
            look()
        look_behind("Close the day")
        look_behind("Can we promise this?")


def test_a_switch_is_remembered_loses_nothing_and_leaves_other_users_alone(
    planner, new_planner, address
):
    other = new_planner().visit(address)
    assert english_in(planner, "pt")
    planner.edit(1, "Demand", "120.5")
    switch_language(planner, "EN", "Português")
    expect(planner.cell(1, "Demanda")).to_have_value("120,5")
    planner.edit(2, "Demanda", "1.500")
    expect(planner.figures).to_contain_text("de 1.755,5 kg")
    other.fill("Time limit", "90")
    expect(other.answer).to_contain_text("limit of 1 h 30 min is reached")

    planner.visit(address)
    assert "Produto;Produção" in planner.download("Baixar CSV").decode()
    switch_language(planner, "PT", "English")
    expect(planner.figures).to_contain_text("of 1,755.5 kg")


def test_number_fields_in_dialogs_read_a_decimal_comma(new_planner, address, tmp_path):
    planner = new_planner(language="pt").visit(address)
    translated = in_language("pt")
    path = tmp_path / "lista.csv"
    path.write_text(
        "Produto;Filme;Espessura (µm);Largura (mm);Pedidos (kg)\nSacola;azul;20;360;900", "utf-8"
    )
    planner.upload(path, button=translated("Open a list"))
    planner.choose(translated("The thickness is of"), translated("One wall"))
    planner.fill("Densidade", "93")
    expect(planner.dialog).to_contain_text('"93" deve estar entre 0,5 e 3.')
    planner.field("Densidade").clear()
    planner.field("Densidade").press_sequentially("0,93")
    planner.press("Enter")
    planner.click(translated("Open it"))
    expect(planner.cell(1, "Gramatura")).to_have_value("37,2")

    planner.go(translated("Schedule"))
    planner.tab(translated("Plant data"))
    planner.tab("Calendário")
    planner.click(translated("Fill the calendar"))
    planner.field(translated("Hours a day")).fill("7,5")
    planner.click(translated("Fill it"))
    expect(planner.cell(1, "Minutos")).to_have_value("450")
