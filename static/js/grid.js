// The table of lines: the keyboard, adding and removing lines, and pasting a block of cells.

import { parseCells } from "./clipboard.js";

const folded = (text) => text.normalize("NFD").replace(/[^a-z0-9]/gi, "").toLowerCase();

export class Grid {
  constructor(table, blankLine, onChange) {
    this.table = table;
    this.blankLine = blankLine;
    this.onChange = onChange;
    this.headers = [...table.querySelectorAll("[data-header]")].map((cell) => cell.dataset.header.split("|").map(folded));
    table.addEventListener("keydown", (event) => this.#onKey(event));
    table.addEventListener("paste", (event) => this.#onPaste(event));
    table.addEventListener("click", (event) => {
      if (event.target.closest("[data-remove-line]")) this.#remove(event.target.closest("[data-line]"));
    });
  }

  get lines() {
    return [...this.table.tBodies];
  }

  inputsOf(line) {
    return [...line.querySelectorAll("input")];
  }

  add() {
    this.table.append(this.blankLine.content.cloneNode(true));
    return this.lines.at(-1);
  }

  #after(line) {
    return line.nextElementSibling ?? this.add();
  }

  #remove(line) {
    const next = this.#after(line);
    line.remove();
    this.inputsOf(next)[0].focus();
    this.onChange();
  }

  #onKey(event) {
    const line = event.target.closest("[data-line]");
    if (!line || event.ctrlKey || event.metaKey) return;
    const column = this.inputsOf(line).indexOf(event.target);
    const arrow = { ArrowUp: line.previousElementSibling, ArrowDown: line.nextElementSibling }[event.key];
    if (event.key === "Enter") this.inputsOf(this.#after(line))[0].focus();
    else if (event.key === "Delete" && event.altKey) this.#remove(line);
    else if (arrow) this.inputsOf(arrow)[column]?.focus();
    else return;
    event.preventDefault();
  }

  #onPaste(event) {
    let line = event.target.closest("[data-line]");
    const text = event.clipboardData.getData("text/plain");
    if (!line || !/[\t\n]/.test(text.trimEnd())) return;
    event.preventDefault();
    const rows = parseCells(text);
    const targets = this.#targets(rows, this.inputsOf(line).indexOf(event.target));
    document.querySelector("[data-paste-refused]").hidden = targets !== null;
    if (targets === null) return;
    for (const cells of rows) {
      const inputs = this.inputsOf(line);
      cells.forEach((cell, index) => {
        if (inputs[targets[index]]) inputs[targets[index]].value = cell.trim();
      });
      line = this.#after(line);
    }
    this.onChange();
  }

  // The grid's column for each pasted one: by a row of headers, which it takes off, or else by position.
  // Null if a value would have nowhere to go, since dropping it silently could bill someone wrongly.
  #targets(rows, firstColumn) {
    const width = Math.max(...rows.map((cells) => cells.length));
    const byHeader = rows[0].map((cell) => this.headers.findIndex((names) => names.includes(folded(cell))));
    const hasHeaders = byHeader.filter((column) => column >= 0).length > 1;
    if (hasHeaders) rows.shift();
    const targets = Array.from({ length: width }, (_, index) => (hasHeaders ? byHeader[index] : firstColumn + index));
    const fits = (cell, index) => !cell.trim() || this.headers[targets[index]] !== undefined;
    return rows.every((cells) => cells.every(fits)) ? targets : null;
  }
}
