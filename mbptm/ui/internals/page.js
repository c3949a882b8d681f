// All that our scripts know of Streamlit's own markup. Where a name is gone, the answer is the
// one that lets the page go on: not running, not offline, no such element.
window.streamlitPage ??= (() => {
  const RUNNING = ["running", "rerunRequested"];
  const OFFLINE = ["CONNECTING", "PINGING_SERVER", "DISCONNECTED_FOREVER"];
  const app = () => document.querySelector("[data-testid=stApp]");

  const announce = () => dispatchEvent(new Event("streamlit-connection"));
  const watched = { subtree: true, attributeFilter: ["data-test-connection-state"] };
  new MutationObserver(announce).observe(document.body, watched);

  return {
    MAIN: "[data-testid=stMainBlockContainer]",
    BUTTON: "[data-testid^=stBaseButton], [data-testid=stPopoverButton], [role=menuitem]",
    // A click on one of these takes the fields off the screen.
    WAY_OUT: "[data-testid=stTopNavDropdownLink], [data-testid=stSidebarNavLink], [role=dialog] button[aria-label=Close]",
    // An element with this attribute takes clicks even while a dialog is open.
    ABOVE_DIALOGS: "data-react-aria-top-layer",
    isRunning: () => RUNNING.includes(app()?.dataset.testScriptState),
    isOffline: () => OFFLINE.includes(app()?.dataset.testConnectionState),
    setSkipLink: (text) => document.querySelector("[data-testid=stSkipToContent]")?.replaceChildren(text),

    // Returns the text in every text field, by its key on the server.
    typedInFields() {
      const typed = {};
      for (const input of document.querySelectorAll("[data-testid=stTextInput] input[type=text]")) {
        const classes = input.closest("[data-testid=stElementContainer]")?.className ?? "";
        const key = /st-key-(\S+)/.exec(classes)?.[1];
        if (key) typed[key] = input.value;
      }
      return typed;
    },
  };
})();
