// Cells as spreadsheets put them on the clipboard: tabs between, and quotes round a cell that holds a line break.

const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;

export function parseCells(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(CELL)) {
    rows.at(-1).push(plain ?? quoted.replaceAll('""', '"').replaceAll("\n", " "));
    if (end === "") break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}
