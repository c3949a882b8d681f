// A field for an amount brings up a phone's number keys. Streamlit has no setting for that.
window.keypad ??= (event) => {
  if (event.target.matches?.(".st-key-amounts input[type=text]")) event.target.inputMode = "decimal";
};
addEventListener("pointerdown", window.keypad, true);
