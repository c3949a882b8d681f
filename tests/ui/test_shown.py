"""A button acts once, on what the screen showed. An answer goes when its question changes."""

from streamlit.testing.v1 import AppTest


def counter():
    """Adds the typed number to a list, and can work out its double."""
    import streamlit as st

    from mbptm.ui.frame.shown import answer_to, pressed, remember

    added = st.session_state.setdefault("added", [])
    number = st.text_input("Number", "50")
    if pressed("Add", (number, len(added))):
        added.append(number)
        st.rerun()
    if pressed("Double", number):
        remember("double", number, 2 * int(number))
    st.text(str(answer_to("double", number)))


def started():
    return AppTest.from_function(counter, default_timeout=60).run()


def test_a_press_acts_once():
    page = started()
    page.button[0].click().run()
    page.run()
    assert page.session_state["added"] == ["50"]


def test_a_second_press_on_the_same_screen_does_nothing():
    page = started()
    first_screen = page.button[0]
    first_screen.click().run()
    first_screen.click().run()
    assert page.session_state["added"] == ["50"]

    page.run().button[0].click().run()
    assert page.session_state["added"] == ["50", "50"]


def test_a_press_that_comes_with_another_question_does_nothing_and_says_so():
    page = started()
    page.text_input[0].set_value("400")
    page.button[0].click().run()
    assert page.session_state["added"] == []
    assert "nothing was done" in page.toast[0].value

    page.button[0].click().run()
    assert page.session_state["added"] == ["400"]


def test_an_answer_goes_when_its_question_changes():
    page = started()
    assert page.button[1].click().run().text[0].value == "100"
    assert page.run().text[0].value == "100"
    assert page.text_input[0].set_value("400").run().text[0].value == "None"
