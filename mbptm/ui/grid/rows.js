// The table's rows, the edits made to them, and the steps that can be undone.
// It knows nothing of the page.

/* exported Rows */

class Rows {
  constructor({ columns, cells }) {
    this.columns = columns;
    this.all = cells.map((values, index) => ({ number: index + 1, values }));
    this.all.push(this.blankRow(cells.length + 1));
    this.shown = this.all;
    // This holds the typed cells, by row number and column name.
    this.typed = {};
    this.unsent = false;
    // A step holds the cells that it changed, and the rows before and after it.
    this.done = [];
    this.undone = [];
    this.step = null;
  }

  blankRow(number) {
    return { number, values: this.columns.map(({ kind }) => (kind === "tick" ? true : "")) };
  }

  get blank() {
    return this.all.at(-1);
  }

  // Returns every edit since the table was opened, so that no lost message can lose an edit.
  get edits() {
    const present = new Set(this.all.map((row) => row.number));
    const numbers = Array.from({ length: this.blank.number }, (_, index) => index + 1);
    return { cells: this.typed, deleted: numbers.filter((number) => !present.has(number)) };
  }

  set(row, at, value) {
    if (row.values[at] === value) return;
    this.currentStep().cells.push({ row, at, before: row.values[at], after: value });
    this.write(row, at, value);
    if (row !== this.blank) return;
    const next = this.blankRow(row.number + 1);
    this.all = [...this.all, next];
    this.shown = [...this.shown, next];
  }

  write(row, at, value) {
    row.values[at] = value;
    (this.typed[row.number] ??= {})[this.columns[at].name] = value;
    this.unsent = true;
  }

  remove(rows) {
    const gone = new Set(rows.filter((row) => row !== this.blank));
    if (!gone.size) return;
    this.currentStep();
    this.keepOnly(this.all.filter((row) => !gone.has(row)));
  }

  // Rows that come back are shown, whatever is being searched for.
  keepOnly(rows) {
    const shown = new Set(this.shown);
    const hidden = new Set(this.all.filter((row) => !shown.has(row)));
    this.all = rows;
    this.shown = rows.filter((row) => row === this.blank || !hidden.has(row));
    this.unsent = true;
  }

  currentStep() {
    this.step ??= { cells: [], before: this.all };
    return this.step;
  }

  endStep() {
    if (!this.step) return;
    this.done.push({ ...this.step, after: this.all });
    this.undone = [];
    this.step = null;
  }

  // Undo and redo return the first row and column that they changed, or nothing.
  undo() {
    this.endStep();
    return this.replay(this.done, this.undone, "before");
  }

  redo() {
    this.endStep();
    return this.replay(this.undone, this.done, "after");
  }

  replay(from, to, side) {
    const step = from.pop();
    if (!step) return undefined;
    to.push(step);
    const cells = side === "before" ? [...step.cells].reverse() : step.cells;
    for (const cell of cells) this.write(cell.row, cell.at, cell[side]);
    const firstMoved = step[side].find((row, index) => row !== this.all[index]);
    this.keepOnly(step[side]);
    return step.cells[0] ?? { row: firstMoved };
  }

  search(text) {
    const words = plain(text).split(/\s+/);
    const fits = (row) => {
      const said = plain(row.values.filter((_, at) => this.columns[at].kind !== "tick").join(" "));
      return words.every((word) => said.includes(word));
    };
    this.shown = this.all.filter((row) => row === this.blank || fits(row));
  }

  get filled() {
    return this.shown.slice(0, -1);
  }

  // Returns a function that gives each line of a paste the row with its code or name, or a new one.
  // A row is given only once, so that a name that is pasted twice shows as a problem.
  finderOfRows(places, keys) {
    const name = (cell = "") => cell.trim().toLowerCase();
    const rowsBy = keys.map((across) => new Map(this.all.map((row) => [name(row.values[places[across]]), row])));
    const taken = new Set();
    return (cells) => {
      const named = keys.map((across, key) => name(cells[across]) && rowsBy[key].get(name(cells[across])));
      const row = named.find((each) => each && !taken.has(each)) ?? this.blank;
      taken.add(row);
      return row;
    };
  }

  // `places` has the column for each cell of a line, or -1 for a cell that is left out.
  paste({ lines, places, keys = [] }, top, wordsForNo) {
    const namedRow = this.finderOfRows(places, keys);
    lines.forEach((cells, down) => {
      const row = keys.length ? namedRow(cells) : this.shown[Math.min(top + down, this.shown.length - 1)];
      if (row === this.blank && cells.every((cell) => cell === "")) return;
      cells.forEach((cell, across) => {
        const at = places[across] ?? -1;
        if (at < 0) return;
        const ticked = cell.trim() !== "" && !wordsForNo.includes(plain(cell.trim()));
        this.set(row, at, this.columns[at].kind === "tick" ? ticked : cell);
      });
    });
  }

  copied(rows, left, right) {
    const quoted = (cell) => (/["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
    return rows.map((row) => row.values.slice(left, right + 1).map(quoted).join("\t") + "\n").join("");
  }
}

function plain(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}
