// While the planner types, nothing above the inputs changes its height and the page does not
// shrink, so what is being typed in stays where it is.
(() => {
  if (document.getElementById("steady")) return;
  const style = document.head.appendChild(document.createElement("style"));
  style.id = "steady";
  const ABOVE = [".st-key-source", ".st-key-answer"];
  const { MAIN: PAGE, WAY_OUT, isRunning } = window.streamlitPage;
  const AFTER_A_CLICK_MS = 600;
  const SENDING_MS = 250;

  const typing = () => document.activeElement?.closest("[class*=st-key-inputs]");
  const height = (selector) => document.querySelector(selector)?.getBoundingClientRect().height;
  const isAbove = (selector) =>
    document.querySelector(selector)?.getBoundingClientRect().bottom <= typing().getBoundingClientRect().top;
  const release = () => (style.textContent = "");

  function hold() {
    if (style.textContent || !typing()) return;
    const rules = ABOVE.filter(isAbove).map((part) => `${part} { height: ${height(part)}px; flex: none; overflow: hidden auto; }`);
    style.textContent = [...rules, `${PAGE} { min-height: ${height(PAGE)}px; }`].join("\n");
  }

  for (const type of ["focusin", "keydown"]) addEventListener(type, hold, true);
  addEventListener("focusout", () => setTimeout(() => typing() || release(), AFTER_A_CLICK_MS), true);
  addEventListener("resize", release);
  // A download waits for the edit that the same click has just ended.
  let typedAt = -Infinity;
  for (const type of ["input", "change"]) addEventListener(type, () => (typedAt = performance.now()), true);
  const busy = () => performance.now() - typedAt < AFTER_A_CLICK_MS * 2 || isRunning();
  addEventListener("click", async (event) => {
    const holder = event.target.closest?.("[class*=st-key-download-]");
    if (!holder || !event.isTrusted || !busy()) return;
    event.stopPropagation();
    while (busy()) await new Promise((done) => setTimeout(done, 50));
    const name = [...holder.classList].find((each) => each.startsWith("st-key-"));
    document.querySelector(`.${CSS.escape(name)} button`)?.click();
  }, true);

  // So does a way out, or a quick tap would take the field away before it has sent its text.
  addEventListener("click", (event) => {
    const wayOut = event.target.closest?.(WAY_OUT);
    if (!wayOut || !event.isTrusted || performance.now() - typedAt > SENDING_MS) return;
    event.preventDefault();
    event.stopPropagation();
    setTimeout(() => wayOut.click(), SENDING_MS);
  }, true);

  // The heights are released when the mouse points at the answer, so that all of it can be read.
  addEventListener("pointermove", ({ target, movementX, movementY }) => {
    if ((movementX || movementY) && (!typing() || target.closest?.(ABOVE.join()))) release();
  });
})();
