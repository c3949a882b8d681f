// Turns the clipboard into lines of cells, and finds the column for each cell.

/* exported parsed, mayBeHeader, placedFrom, placedByHeaders */

const NUMBER = /^\s*[-+]?[.,]?\d/;

// Returns the cells of each line. A cell that holds a line break comes in quotes.
// Most spreadsheets end the last line too. Any further line break stands for an empty cell.
function parsed(text, endsLastLine) {
  const lines = [[]];
  const unified = text.replace(/\r\n?/g, "\n");
  const whole = endsLastLine && unified.endsWith("\n") ? unified : `${unified}\n`;
  for (const [, quoted, bare, end] of whole.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/gy)) {
    lines.at(-1).push(quoted?.replaceAll('""', '"') ?? bare);
    if (end === "\n") lines.push([]);
  }
  return lines.slice(0, -1);
}

// Only the server knows the words of headers. This spares most pastes the question.
function mayBeHeader(lines) {
  const [first] = lines;
  return lines.flat().length > 1 && first.some((cell) => cell.trim()) && !first.some((cell) => NUMBER.test(cell));
}

// Both of these return the lines to paste, the column for each cell, and a message for the planner.
function placedFrom(left, lines, { columns, words }) {
  const places = columns.map((_, at) => at).slice(left);
  const isTooWide = lines.some((cells) => cells.slice(places.length).some((cell) => cell.trim()));
  return { lines, places, message: isTooWide ? words.tooWide : "", isWarning: isTooWide };
}

// It also returns `keys`, the cells of a line that say which row it is about.
function placedByHeaders(targets, [headers, ...lines], { columns, keyColumns, words }) {
  const places = targets.map((target) => columns.findIndex(({ name }) => name === target?.column));
  const withUnit = (cell, across) => {
    const unit = targets[across]?.unit;
    return unit && /\d\s*$/.test(cell) ? `${cell.trim()} ${unit}` : cell;
  };
  const widest = lines.reduce((most, cells) => Math.max(most, cells.length), headers.length);
  const isLeftOut = (across) => !targets[across] && lines.some((cells) => cells[across]?.trim());
  const leftOut = [...Array(widest).keys()].filter(isLeftOut).map((across) => headers[across]?.trim() || "?");
  const keys = keyColumns.map((name) => targets.findIndex((target) => target?.column === name)).filter((across) => across >= 0);
  const done = keys.length ? words.byNames : words.byHeaders;
  const message = leftOut.length ? words.leftOut.replace("{names}", () => leftOut.join(", ")) : done;
  return { lines: lines.map((cells) => cells.map(withUnit)), places, keys, message, isWarning: leftOut.length > 0 };
}
