// The second click of a double click must not reach what the first has put under the pointer,
// such as the next suggestion's button. shown.py has the server's part.
(() => {
  if (window.clickShield) return;
  const DOUBLE_CLICK_MS = 500;
  const SHIELD_PX = 24;
  const { BUTTON, ABOVE_DIALOGS } = window.streamlitPage;

  const shield = (window.clickShield = document.createElement("div"));
  shield.setAttribute(ABOVE_DIALOGS, "true");
  let wasOnAButton = false;
  let lifting;

  function cover({ clientX, clientY }) {
    shield.style.cssText = `position: fixed; z-index: 2147483647; cursor: pointer; pointer-events: auto;
      left: ${clientX - SHIELD_PX / 2}px; top: ${clientY - SHIELD_PX / 2}px; width: ${SHIELD_PX}px; height: ${SHIELD_PX}px`;
    document.body.append(shield);
    clearTimeout(lifting);
    lifting = setTimeout(() => shield.remove(), DOUBLE_CLICK_MS);
  }

  function filter(event) {
    // The system counts clicks too, and may allow a slow hand more time than the shield does.
    const isSecond = event.target === shield || (wasOnAButton && event.detail === 2);
    if (isSecond) {
      event.preventDefault();
      event.stopImmediatePropagation();
    } else if (event.type === "click" && event.detail) {
      wasOnAButton = Boolean(event.target.closest?.(BUTTON));
      if (wasOnAButton) cover(event);
    }
  }

  for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click"]) addEventListener(type, filter, true);
})();
