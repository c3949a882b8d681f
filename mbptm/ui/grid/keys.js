// Makes the keys, the mouse and the clipboard work as they do in a spreadsheet.

/* global Rows, View, parsed, mayBeHeader, placedFrom, placedByHeaders */

const PAUSE_MS = 700;
const PAGE_ROWS = 10;

class Grid {
  constructor(data) {
    this.key = data.key;
    this.rows = new Rows(data);
    this.view = new View(this.rows, data);
    const { element, body, search, allTicks } = this.view;
    body.addEventListener("focusin", (event) => this.entered(event.target));
    body.addEventListener("focusout", () => {
      this.rows.endStep();
      this.send();
    });
    // The whole grid listens, since after a click on × or on the header's tick no cell has the focus.
    element.onkeydown = (event) => this.undoKeyed(event);
    body.onmousedown = (event) => this.pressed(event);
    body.onclick = ({ target, detail }) => target.row && detail < 2 && this.remove(target.row);
    body.oninput = ({ target }) => this.typed(target);
    body.onkeydown = (event) => this.keyed(event);
    body.onpaste = (event) => this.pasted(event);
    body.oncopy = body.oncut = (event) => this.copied(event);
    // Edits are sent as the mouse leaves, since it may be on its way to a download.
    element.onpointerleave = () => this.send();
    search.oninput = () => this.searched(search.value);
    if (allTicks) allTicks.onchange = () => this.tickAll(allTicks.checked);
    new ResizeObserver(() => this.view.draw()).observe(element);
  }

  send() {
    clearTimeout(this.pause);
    if (this.rows.unsent) this.report("edits", structuredClone(this.rows.edits));
    this.rows.unsent = false;
  }

  get isEdited() {
    return Boolean(this.rows.step || this.rows.done.length || this.rows.undone.length);
  }

  changed() {
    this.rows.endStep();
    this.view.draw();
    this.send();
  }

  placeOf(input) {
    return { index: this.rows.shown.indexOf(input.place.row), at: input.place.at };
  }

  entered(input) {
    if (!input.place) return;
    this.anchor = this.corner = this.placeOf(input);
    this.before = input.place.row.values[input.place.at];
    this.view.range = null;
    if (input.type === "text") input.select();
    this.view.draw();
  }

  pressed(event) {
    const { target } = event;
    this.firstOfRun = null;
    if (target.row) event.preventDefault();
    if (!target.place || target.type === "date") return;
    if (event.shiftKey && this.view.focused?.place) {
      event.preventDefault();
      this.extend(this.placeOf(target));
    } else if (target.type === "text" && target !== this.view.focused) {
      // The first click takes the whole cell, and only the second places the cursor.
      event.preventDefault();
      target.focus();
    }
  }

  extend(corner) {
    const [top, bottom] = [this.anchor.index, corner.index].sort((one, other) => one - other);
    const [left, right] = [this.anchor.at, corner.at].sort((one, other) => one - other);
    this.corner = corner;
    this.view.range = { top, bottom, left, right };
    this.view.draw();
  }

  get pickedRows() {
    const { range } = this.view;
    return range ? this.rows.filled.slice(range.top, range.bottom + 1) : [];
  }

  typed(input) {
    this.view.range = null;
    const value = input.type === "checkbox" ? input.checked : input.value;
    this.rows.set(input.place.row, input.place.at, value);
    if (input.type === "date") this.view.focus(this.placeOf(input).index, input.place.at);
    if (input.type !== "text") return this.changed();
    this.view.draw();
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.send(), PAUSE_MS);
  }

  keyed(event) {
    const { target: input, key, shiftKey, ctrlKey, metaKey } = event;
    if (!input.place || input.type === "date" || event.isComposing) return;
    // After Escape, Tab leaves the table.
    const leaving = this.escaped && key === "Tab";
    if (key !== "Shift") this.escaped = key === "Escape";
    const next = leaving ? null : this.destination(event);
    if (next && shiftKey && key.startsWith("Arrow")) this.extend(next);
    else if (next) this.view.focus(next.index, next.at);
    else if (key === "Escape") this.rows.set(input.place.row, input.place.at, this.before);
    else if (key === "F2" && input.type === "text") input.selectionStart = input.value.length;
    else if (key === "Delete" && (ctrlKey || metaKey)) this.remove(input.place.row);
    else if (["Delete", "Backspace"].includes(key) && (this.view.range || input.type !== "text")) this.clear();
    else return;
    event.preventDefault();
    this.changed();
  }

  undoKeyed(event) {
    const { key, ctrlKey, metaKey, shiftKey, altKey, target } = event;
    const letter = key.toLowerCase();
    if (!(ctrlKey || metaKey) || altKey || !["z", "y"].includes(letter) || target === this.view.search) return;
    event.preventDefault();
    const place = letter === "y" || shiftKey ? this.rows.redo() : this.rows.undo();
    if (!place) return;
    this.view.range = null;
    // A search may hide the row, and then the cursor goes to the top.
    const index = Math.max(this.rows.shown.indexOf(place.row), 0);
    this.view.draw();
    this.view.focus(index, place.at ?? this.anchor?.at ?? 0);
    this.entered(this.view.focused);
    this.changed();
  }

  destination({ target: input, key, shiftKey, ctrlKey, metaKey }) {
    const { index, at } = shiftKey && key.startsWith("Arrow") ? this.corner : this.placeOf(input);
    const { columns, shown } = this.rows;
    const [lastRow, lastColumn] = [shown.length - 1, columns.length - 1];
    const firstTyped = columns.findIndex(({ kind }) => kind !== "tick");
    const [start, end] = [input.selectionStart, input.selectionEnd];
    const whole = input.type !== "text" || end - start === input.value.length;
    const down = (rows, column = at) => ({ index: Math.min(Math.max(index + rows, 0), lastRow), at: column });
    // As in a spreadsheet, Enter goes back to the column in which a run of Tabs began.
    const firstOfRun = this.firstOfRun ?? at;
    if (key === "Tab") this.firstOfRun = firstOfRun;
    else if (/^(Arrow|Page|Enter)/.test(key)) this.firstOfRun = null;
    const far = ctrlKey || metaKey ? shown.length : 1;
    switch (key) {
      case "Tab":
        if (shiftKey) return at > 0 ? down(0, at - 1) : index > 0 && down(-1, lastColumn);
        return at < lastColumn ? down(0, at + 1) : index < lastRow && down(1, firstTyped);
      case "Enter":
        return down(shiftKey ? -1 : 1, firstOfRun);
      case "ArrowDown":
        return down(far);
      case "ArrowUp":
        return down(-far);
      case "PageDown":
        return down(PAGE_ROWS);
      case "PageUp":
        return down(-PAGE_ROWS);
      case "ArrowLeft":
        return (whole || end === 0) && at > 0 && down(0, at - 1);
      case "ArrowRight":
        return (whole || start === input.value.length) && at < lastColumn && down(0, at + 1);
    }
  }

  clear() {
    this.rows.endStep();
    if (!this.view.range) this.extend(this.anchor);
    const { left, right } = this.view.range;
    for (const row of this.pickedRows) {
      for (let at = left; at <= right; at++) {
        this.rows.set(row, at, this.rows.columns[at].kind === "tick" ? false : "");
      }
    }
  }

  remove(row) {
    const rows = this.pickedRows.includes(row) ? this.pickedRows : [row];
    const index = this.rows.shown.indexOf(rows[0]);
    const typedIn = this.view.focused?.place;
    this.rows.endStep();
    this.rows.remove(rows);
    this.view.range = null;
    if (rows.includes(typedIn?.row)) this.view.focus(index, typedIn.at);
    else if (typedIn) this.anchor = this.corner = this.placeOf(this.view.focused);
    else this.view.scroller.focus({ preventScroll: true });
    this.changed();
  }

  pasted(event) {
    const text = event.clipboardData.getData("text/plain");
    const { range, data } = this.view;
    if (!/[\t\r\n]/.test(text) && event.target.type === "text" && !range) return;
    event.preventDefault();
    const { index, at } = this.anchor;
    const { top = index, left = at, bottom = index, right = at } = range ?? {};
    const isFromGoogleSheets = event.clipboardData.getData("text/html").includes("google-sheets-html-origin");
    let lines = parsed(text, !isFromGoogleSheets);
    if (mayBeHeader(lines)) {
      this.waiting = { paste: performance.now(), lines, top, left };
      this.report("header", { paste: this.waiting.paste, cells: lines[0] });
      return;
    }
    if (lines.flat().length === 1) {
      // One value fills all that is selected.
      lines = Array(bottom - top + 1).fill(Array(right - left + 1).fill(lines[0][0]));
    }
    this.paste(placedFrom(left, lines, data), top);
  }

  // Finishes a paste once the server has said whether its first line is a header.
  answered(header) {
    if (!this.waiting || header?.paste !== this.waiting.paste) return;
    const { lines, top, left } = this.waiting;
    const { data } = this.view;
    this.waiting = null;
    this.paste(header.targets.length ? placedByHeaders(header.targets, lines, data) : placedFrom(left, lines, data), top);
  }

  paste({ message, isWarning, ...placed }, top) {
    const { view, rows } = this;
    rows.endStep();
    rows.paste(placed, top, view.data.wordsForNo);
    view.notice = { message, isWarning, step: rows.done.length + 1 };
    view.offerSearch();
    this.changed();
    if (view.focused?.place && view.focused.type === "text") view.focused.select();
  }

  copied(event) {
    if (!this.view.range) return;
    event.preventDefault();
    const { left, right } = this.view.range;
    event.clipboardData.setData("text/plain", this.rows.copied(this.pickedRows, left, right));
    if (event.type === "cut") this.clear();
    this.changed();
  }

  searched(text) {
    this.rows.search(text);
    this.view.range = null;
    this.view.scroller.scrollTop = 0;
    this.view.draw();
  }

  tickAll(ticked) {
    const at = this.rows.columns.findIndex(({ kind }) => kind === "tick");
    for (const row of this.rows.filled) this.rows.set(row, at, ticked);
    this.changed();
  }
}

addEventListener("streamlit-connection", () => window.mbptmGrids?.forEach((grid) => grid.view.draw()));

export default function ({ data, parentElement, setStateValue }) {
  // Streamlit may mount a component anew, so the grid outlives it.
  const grids = (window.mbptmGrids ??= new Map());
  const before = grids.get(data.name);
  if (before?.key !== data.key) grids.set(data.name, new Grid(data));
  const grid = grids.get(data.name);
  grid.report = setStateValue;
  grid.view.data = data;
  if (grid.view.element.parentNode !== parentElement) {
    parentElement.querySelector(".grid")?.remove();
    parentElement.append(grid.view.element);
  }
  grid.view.draw();
  grid.answered(data.header);
  // After Undo or Apply, a table of the same size keeps its place.
  if (before !== grid && before?.rows.all.length === grid.rows.all.length) {
    grid.searched((grid.view.search.value = before.view.search.value));
    grid.view.scroller.scrollTop = before.view.scrolled;
  }
}
