// The browser's part in going on after a refresh. refresh.py has the server's.

const TYPED = "mbptm-typed";
const COOKIE_SECONDS = 60;

// Returns the value of every text field and edited grid, by its key on the server.
function typedOnThePage() {
  const typed = window.streamlitPage?.typedInFields() ?? {};
  for (const grid of window.mbptmGrids?.values() ?? []) {
    if (grid.isEdited) typed[grid.key] = { edits: grid.rows.edits };
  }
  return typed;
}

export default function ({ data, setStateValue }) {
  const typed = sessionStorage.getItem(TYPED);
  sessionStorage.removeItem(TYPED);
  if (typed && data.wantsTyped) setStateValue("typed", JSON.parse(typed));
  document.cookie = `${data.cookie}=; max-age=0; path=/`;

  window.onpagehide = () => {
    document.cookie = `${data.cookie}=${data.mark}; max-age=${COOKIE_SECONDS}; path=/; samesite=lax`;
    sessionStorage.setItem(TYPED, JSON.stringify(typedOnThePage()));
  };
}
