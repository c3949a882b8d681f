// Draws the rows that are in sight, and marks their problems.

/* exported View */

const ROWS_IN_VIEW = 11;
const ROWS_BEYOND = 8;
const LETTERS_AT_THE_END = 12;
const ROOMY_COLUMNS = 9;

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// Bag names often differ only at their end, so a long one loses its middle.
function shorten({ children: [start, end] }, name) {
  const letters = [...name];
  start.dataset.text = letters.slice(0, -LETTERS_AT_THE_END).join("");
  end.dataset.text = letters.slice(-LETTERS_AT_THE_END).join("");
}

class View {
  constructor(rows, data) {
    Object.assign(this, { rows, data, lines: new Map(), range: null });
    const { columns, words } = data;
    // A column's size is in letters: those of its title's longest word, or of its longest first cell.
    this.sizes = columns.map(({ title, kind }, at) => {
      // Titles have wider letters than numbers do.
      const texts = [...title.split(" ").map((word) => `${word} `), ...data.cells.slice(0, 200).map((row) => String(row[at]))];
      return Math.min(Math.max(kind === "name" ? 16 : 5, ...texts.map((text) => text.length)), 32);
    });
    const titles = columns.map((column, at) => {
      const title = make("label", { className: `cell ${column.kind}`, title: column.help, style: `--size: ${this.sizes[at]}` });
      if (column.kind === "tick") {
        this.allTicks = make("input", { type: "checkbox", ariaLabel: words.tickAll });
        title.append(Object.assign(this.allTicks, { title: words.tickAll }));
      }
      title.append(column.title);
      return title;
    });
    this.head = this.framed(words.row, titles, make("span", { className: "remove" }));
    this.head.classList.add("head");
    this.body = make("div", { className: "body" });
    this.scroller = make("div", { className: "scroller", tabIndex: -1 }, this.head, this.body);
    this.search = make("input", { type: "search", placeholder: words.search, ariaLabel: words.search });
    this.search.hidden = true;
    this.status = make("div", { className: "status" });
    this.element = make("div", { className: "grid" }, this.search, this.scroller, this.status);
    this.element.classList.toggle("crowded", columns.length > ROOMY_COLUMNS);
    this.scroller.onscroll = () => this.draw();
  }

  // It moves the table down, so it does not come while the planner is typing.
  offerSearch() {
    if (this.rows.all.length > ROWS_IN_VIEW) this.search.hidden = false;
  }

  framed(number, cells, button) {
    const inner = make("div", { className: "cells" }, ...cells);
    return make("div", { className: "line" }, make("span", { className: "index" }, number), inner, button);
  }

  line(row) {
    if (this.lines.has(row)) return this.lines.get(row);
    const { columns, words } = this.data;
    const inputs = columns.map(({ kind, title }, at) => {
      const type = kind === "tick" ? "checkbox" : "text";
      const ariaLabel = words.cell.replace("{column}", title).replace("{row}", row.number);
      return make("input", { type, ariaLabel, autocomplete: "off", spellcheck: false, place: { row, at } });
    });
    const cells = inputs.map((input, at) => {
      const cell = make("div", { className: `cell ${columns[at].kind}`, style: `--size: ${this.sizes[at]}` }, input);
      if (columns[at].kind === "name") cell.append(make("span", { className: "shortened", ariaHidden: "true" }, make("span"), make("span")));
      if (columns[at].kind === "date") {
        const picker = { type: "date", tabIndex: -1, ariaLabel: words.pick, place: input.place };
        cell.append(make("small"), make("input", picker));
      }
      return cell;
    });
    const button = make("button", { className: "remove", title: words.remove, tabIndex: -1, row }, "×");
    const line = Object.assign(this.framed("", cells, button), { inputs });
    line.dataset.row = row.number;
    this.lines.set(row, line);
    this.body.append(line);
    return line;
  }

  draw() {
    const { shown, filled } = this.rows;
    if (!this.focused) this.offerSearch();
    // On a narrow screen a row takes several lines.
    const height = this.line(shown.at(-1)).offsetHeight;
    if (!height) return;
    this.body.style.height = `${shown.length * height}px`;
    this.scroller.style.maxHeight = `min(${ROWS_IN_VIEW * height + this.head.offsetHeight}px, 80vh)`;
    // A search must not pull what is below the table up and down.
    this.body.style.minHeight = `${Math.min(this.rows.all.length, ROWS_IN_VIEW) * height}px`;
    this.scrolled = this.scroller.scrollTop;
    const top = Math.floor(this.scrolled / height);
    const wanted = new Set(shown.slice(Math.max(top - ROWS_BEYOND, 0), top + ROWS_IN_VIEW + ROWS_BEYOND));
    const typedIn = this.focused?.place?.row;
    for (const row of [typedIn, shown.at(-1)]) if (shown.includes(row)) wanted.add(row);
    for (const [row, line] of this.lines) {
      if (wanted.has(row)) continue;
      this.lines.delete(row);
      line.remove();
    }
    for (const row of wanted) this.fill(row, shown.indexOf(row), height);
    if (this.allTicks) {
      const at = this.data.columns.findIndex(({ kind }) => kind === "tick");
      const ticked = filled.filter((row) => row.values[at]).length;
      this.allTicks.checked = ticked > 0;
      this.allTicks.indeterminate = ticked > 0 && ticked < filled.length;
    }
    // What is typed while the server is down would be lost when a new one draws the table.
    this.scroller.inert = Boolean(window.streamlitPage?.isOffline());
    const { message, isWarning } = this.statusLine();
    this.status.textContent = this.status.title = message;
    this.status.classList.toggle("problem", isWarning);
  }

  statusLine() {
    const { words } = this.data;
    if (this.scroller.inert) return { message: words.offline, isWarning: true };
    // What is said of a paste stands until the next edit.
    const notice = this.notice?.message && this.notice.step === this.rows.done.length && this.notice;
    if (notice?.isWarning) return notice;
    if (this.focused?.ariaInvalid === "true") return { message: this.focused.title, isWarning: true };
    return notice || { message: words.hint, isWarning: false };
  }

  fill(row, index, height) {
    const { columns, problems, days, words } = this.data;
    const line = this.line(row);
    const isBlank = row === this.rows.blank;
    line.style.top = `${index * height}px`;
    line.classList.toggle("blank", isBlank);
    line.firstChild.textContent = isBlank ? "+" : row.number;
    const firstTyped = columns.findIndex(({ kind }) => kind !== "tick");
    line.inputs.forEach((input, at) => {
      const value = row.values[at];
      if (input.type === "checkbox") input.checked = value;
      else if (input.value !== value) input.value = value;
      input.placeholder = isBlank && at === firstTyped ? words.add : "";
      input.tabIndex = index === 0 && at === firstTyped ? 0 : -1;
      const problem = problems[row.number]?.[columns[at].name];
      input.ariaInvalid = problem ? "true" : null;
      input.title = problem ?? (columns[at].kind === "name" ? value : "");
      input.parentNode.classList.toggle("picked", this.inRange(index, at));
      if (columns[at].kind === "name") shorten(input.nextSibling, value);
      if (columns[at].kind !== "date") return;
      const [day, picker] = [input.nextSibling, input.nextSibling.nextSibling];
      const [iso, said] = Object.hasOwn(days, value) ? days[value] : ["", ""];
      day.textContent = said;
      if (picker !== this.focused) picker.value = iso;
    });
  }

  inRange(index, at) {
    const { range } = this;
    return Boolean(range) && range.top <= index && index <= range.bottom && range.left <= at && at <= range.right;
  }

  get focused() {
    return this.element.getRootNode().activeElement;
  }

  focus(index, at) {
    const row = this.rows.shown[index];
    const line = this.line(row);
    this.fill(row, index, line.offsetHeight);
    line.inputs[at].focus({ preventScroll: true });
    this.scroller.style.scrollPaddingTop = `${this.head.offsetHeight}px`;
    line.inputs[at].scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}
