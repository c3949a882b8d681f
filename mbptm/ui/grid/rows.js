// The table's rows and the edits made to them. It knows nothing of the page.

class Rows {
  constructor({ columns, cells }) {
    this.columns = columns;
    this.all = cells.map((values, index) => ({ number: index + 1, values }));
    this.shown = [...this.all];
    this.lastNumber = cells.length;
    // Everything since the table was opened, so that no lost message can lose an edit.
    this.edits = { cells: {}, deleted: [] };
    this.unsent = false;
    this.addBlank();
  }

  addBlank() {
    const values = this.columns.map(({ kind }) => (kind === "tick" ? true : ""));
    this.blank = { number: ++this.lastNumber, values };
    this.all.push(this.blank);
    this.shown.push(this.blank);
  }

  set(row, at, value) {
    if (row.values[at] === value) return;
    row.values[at] = value;
    (this.edits.cells[row.number] ??= {})[this.columns[at].name] = value;
    this.unsent = true;
    if (row === this.blank) this.addBlank();
  }

  remove(rows) {
    const gone = new Set(rows.filter((row) => row !== this.blank));
    this.all = this.all.filter((row) => !gone.has(row));
    this.shown = this.shown.filter((row) => !gone.has(row));
    for (const row of gone) this.edits.deleted.push(row.number);
    this.unsent = true;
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

  paste(text, top, left, wordsForNo) {
    parsed(text).forEach((cells, down) => {
      const row = this.shown[Math.min(top + down, this.shown.length - 1)];
      cells.slice(0, this.columns.length - left).forEach((cell, across) => {
        const isTick = this.columns[left + across].kind === "tick";
        const ticked = cell.trim() !== "" && !wordsForNo.includes(plain(cell.trim()));
        this.set(row, left + across, isTick ? ticked : cell);
      });
    });
  }

  copied(rows, left, right) {
    const quoted = (cell) => (/["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
    return rows.map((row) => row.values.slice(left, right + 1).map(quoted).join("\t")).join("\n");
  }
}

function plain(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

// Spreadsheets end the last line too, and quote a cell that holds a line break.
function parsed(text) {
  const lines = [[]];
  const whole = text.replace(/\r\n?/g, "\n").replace(/\n*$/, "\n");
  for (const [, quoted, bare, end] of whole.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/gy)) {
    lines.at(-1).push(quoted?.replaceAll('""', '"') ?? bare);
    if (end === "\n") lines.push([]);
  }
  return lines.slice(0, -1);
}
