// Lets a test wait until the page has been drawn anew after its last click or key.
//
// Streamlit's page does not show that it has asked the server for a rerun, so this listens to
// their messages. They are Protocol Buffers, and these are the numbers of the fields that matter.
(() => {
  const ASKS_FOR_RERUN = 11;
  const OF_A_FRAGMENT = 5;
  const BY_A_TIMER = 6;
  const RUN_BEGINS = 4;
  const RUN_ENDS = 6;
  const PAGE_IS_DRAWN = 0;
  const FRAGMENT_IS_DRAWN = 3;

  // Returns a message's numbers and nested messages by field.
  function fieldsOf(bytes) {
    const fields = {};
    let at = 0;
    const nextNumber = () => {
      let number = 0;
      for (let scale = 1; ; scale *= 128) {
        const byte = bytes[at++];
        number += (byte & 127) * scale;
        if (!(byte & 128)) return number;
      }
    };
    while (at < bytes.length) {
      const tag = nextNumber();
      const number = nextNumber();
      const isLength = (tag & 7) === 2;
      fields[tag >> 3] = isLength ? bytes.subarray(at, (at += number)) : number;
    }
    return fields;
  }

  let awaited = null;
  let hasTimer = false;

  function asked(bytes) {
    const request = fieldsOf(bytes)[ASKS_FOR_RERUN];
    if (!request) return;
    hasTimer = Boolean(fieldsOf(request)[BY_A_TIMER]);
    if (hasTimer) return;
    const isWholePage = !fieldsOf(request)[OF_A_FRAGMENT]?.length || awaited?.isWholePage;
    awaited = { isWholePage, hasBegun: false };
  }

  function answered({ data }) {
    if (!awaited) return;
    const fields = fieldsOf(new Uint8Array(data));
    if (fields[RUN_BEGINS]) awaited.hasBegun = true;
    const isDrawn = fields[RUN_ENDS] === PAGE_IS_DRAWN || (fields[RUN_ENDS] === FRAGMENT_IS_DRAWN && !awaited.isWholePage);
    if (isDrawn && awaited.hasBegun) awaited = null;
  }

  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (bytes) {
    this.addEventListener("message", answered);
    asked(bytes);
    send.call(this, bytes);
  };

  // While a timer redraws a search's progress, a busy machine may never come to rest.
  const isBusy = () =>
    document.querySelector("[data-testid=stSkeleton]") ||
    !(hasTimer || document.querySelector("[data-test-script-state=notRunning]"));

  window.redrawn = async (timeout) => {
    const end = performance.now() + timeout;
    // Twice in a row, since what has just been drawn may itself ask for a rerun.
    for (let quiet = 0; quiet < 2; ) {
      await new Promise((done) => setTimeout(done));
      await new Promise(requestAnimationFrame);
      await new Promise((done) => requestIdleCallback(done, { timeout: 1000 }));
      quiet = awaited || isBusy() ? 0 : quiet + 1;
      if (performance.now() > end) throw new Error("The page was not drawn anew.");
    }
  };
})();
