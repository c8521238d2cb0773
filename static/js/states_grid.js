// The grid of meter states: it saves as the clerk types, and shows the consumption that the server works out.

import { parseCells } from "./clipboard.js";

const PAUSE_MILLISECONDS = 250;
const RETRY_MILLISECONDS = 5000;

const form = document.getElementById("states");
const table = form.querySelector("table");
const inputs = [...table.querySelectorAll("[data-field] [type=text]")];
const savedOf = (input) => input.nextElementSibling;
const unsaved = () => inputs.filter((input) => input.value !== savedOf(input).value);
const errors = new Map();

let timer;
// The request under way. There is one at a time, so that an older value cannot overwrite a newer.
let saving = null;
let isLeaving = false;

function saveAfter(milliseconds) {
  clearTimeout(timer);
  timer = setTimeout(() => (saving ??= save().finally(() => (saving = null))), milliseconds);
}

async function save() {
  const texts = new Map(unsaved().map((input) => [input, input.value]));
  if (!texts.size || isLeaving) return;
  const body = new URLSearchParams([...texts].map(([input, text]) => [input.name, text]));
  for (const mark of form.querySelectorAll(":scope > [type=hidden]")) body.set(mark.name, mark.value);
  const notSaved = form.querySelector("[data-not-saved]");
  try {
    const answer = await (await fetch(form.dataset.save, { method: "POST", body, redirect: "manual" })).json();
    for (const [input, text] of texts) {
      savedOf(input).value = text;
      if (input.value === text) show(input, answer.fields[input.name] ?? { consumption: "", error: "" });
    }
    form.querySelector("[data-count]").textContent = answer.count.toLocaleString("sk");
    notSaved.hidden = true;
    saveAfter(0);
  } catch {
    notSaved.hidden = false;
    saveAfter(RETRY_MILLISECONDS);
  }
}

function show(input, { consumption, error }) {
  input.parentElement.querySelector("[data-consumption]").textContent = consumption;
  errors.set(input, error);
  // A number that is half typed is always too low, so a new error waits until the field is left.
  if (!error || input !== document.activeElement) showError(input);
}

function showError(input) {
  if (!errors.has(input)) return;
  const error = errors.get(input);
  input.parentElement.querySelector("[data-error]").textContent = error;
  input.classList.toggle("is-invalid", Boolean(error));
  input.setAttribute("aria-invalid", Boolean(error));
}

function changed(input) {
  // No figure is better than an outdated one. An unknown saved text makes the server work it out again.
  show(input, { consumption: "", error: "" });
  savedOf(input).value = "\t";
  saveAfter(PAUSE_MILLISECONDS);
}

// The field above or below: in the same column, or simply the next where a narrow screen stacks them.
function neighbour(input, direction) {
  const isStacked = getComputedStyle(table).display === "block";
  const column = input.closest("td").cellIndex;
  const line = inputs.filter((each) => isStacked || each.closest("td").cellIndex === column);
  return line[line.indexOf(input) + direction];
}

function paste(input, rows) {
  const [top, left] = [input.closest("tr").sectionRowIndex, input.closest("td").cellIndex];
  const targets = rows.flatMap((cells, down) =>
    cells.map((text, across) => [table.tBodies[0].rows[top + down]?.cells[left + across]?.querySelector("[type=text]"), text.trim()]),
  );
  // A value with nowhere to go means that the others may be in the wrong rows.
  const isRefused = targets.some(([target, text]) => text && !target);
  form.querySelector("[data-paste-refused]").hidden = !isRefused;
  if (isRefused) return;
  input.blur();
  for (const [target, text] of targets.filter(([target]) => target)) {
    target.value = text;
    changed(target);
  }
}

table.addEventListener("input", ({ target }) => changed(target));
table.addEventListener("focusout", ({ target }) => showError(target));
table.addEventListener("keydown", (event) => {
  const direction = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!direction || !inputs.includes(event.target)) return;
  event.preventDefault();
  const next = neighbour(event.target, direction);
  next?.focus();
  next?.select();
  next?.scrollIntoView({ block: "nearest" });
  if (!next && event.key === "Enter") event.target.blur();
});
table.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!inputs.includes(event.target) || !/[\t\n]/.test(text.trimEnd())) return;
  event.preventDefault();
  paste(event.target, parseCells(text));
});

// The form itself carries what is not saved yet, but must not be overtaken by a request under way.
window.addEventListener("submit", (event) => {
  if (event.target === form && !event.defaultPrevented) isLeaving = true;
});
form.addEventListener("click", async (event) => {
  const button = event.target.closest("button");
  if (!button || !saving) return;
  event.preventDefault();
  await saving;
  form.requestSubmit(button);
});
window.addEventListener("beforeunload", (event) => {
  if (!isLeaving && unsaved().length) event.preventDefault();
});
// A page that the browser kept shows what was typed then, not what is saved now.
window.addEventListener("pageshow", (event) => event.persisted && location.reload());
