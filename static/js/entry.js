// The entry form. The server works out every figure; this only shows its answers.

import { Grid } from "./grid.js";

const PAUSE_MILLISECONDS = 200;

const form = document.getElementById("entry");
const field = (name) => form.elements.namedItem(name);
const grid = new Grid(form.querySelector("[data-grid]"), document.querySelector("[data-blank-line]"), changed);

let timer;
let pending;
let unsaved = false;
// The registry's supplier is filled in after each change of the point or the period.
let supplierIsDue = !field("recipient").value;
let supplierWasTyped = false;

function changed() {
  unsaved = true;
  pending?.abort();
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE_MILLISECONDS);
}

async function refresh() {
  pending = new AbortController();
  try {
    const response = await fetch(form.dataset.live, { method: "POST", body: new FormData(form), signal: pending.signal });
    show(await response.json());
  } catch (error) {
    // No total is better than an outdated one.
    if (error.name !== "AbortError") show({ computed: [], totals: "" });
  }
}

function show(answer) {
  form.querySelector("[data-totals]").innerHTML = answer.totals;
  for (const note of form.querySelectorAll("[data-note]")) note.textContent = answer[note.dataset.note] ?? "";
  const computed = [...answer.computed];
  for (const line of grid.lines) {
    const isFilled = grid.inputsOf(line).some((input) => input.value.trim());
    line.querySelector(`[name="${form.dataset.computed}"]`).placeholder = (isFilled && computed.shift()) || "";
  }
  if (supplierIsDue && answer.supplier !== undefined) fillInSupplier(answer.supplier);
}

function fillInSupplier(eic) {
  supplierIsDue = false;
  if (eic === field("recipient").value || (!eic && supplierWasTyped)) return;
  field("recipient").value = eic;
  refresh();
}

form.addEventListener("input", (event) => {
  if (["point", "first_date", "last_date"].includes(event.target.name)) supplierIsDue = true;
  if (event.target.name === "recipient") [supplierIsDue, supplierWasTyped] = [false, true];
  changed();
});

form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  if (event.ctrlKey || event.metaKey) {
    event.preventDefault();
    form.requestSubmit(form.querySelector("[value=preview]"));
  } else if (event.target.matches(".entry-head :is(input, select)")) {
    event.preventDefault();
    const fields = [...form.querySelectorAll("input:not([type=hidden]), select")];
    fields[fields.indexOf(event.target) + 1].focus();
  }
});

form.querySelector("[data-add-line]").addEventListener("click", () => grid.inputsOf(grid.add())[0].focus());
form.addEventListener("submit", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

(form.querySelector(".is-invalid") ?? field(field("point").value ? "document" : "point")).focus();
refresh();
