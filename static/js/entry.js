// The entry form. The server works out every figure; this only shows its answers.

import { Grid } from "./grid.js";
import { namingItems } from "./item_names.js";

const PAUSE_MILLISECONDS = 200;
const SHOWS_FORM_AGAIN = ["copy", "tariff", "as-decimals", "as-thousands"];

const form = document.getElementById("entry");
const field = (name) => form.elements.namedItem(name);
const question = form.querySelector("[data-mark-question]");
const notSaved = document.querySelector("[data-not-saved]");
const usualReason = notSaved.textContent;
const table = form.querySelector("[data-grid]");
const grid = table && new Grid(table, document.querySelector("[data-blank-line]"), changed);
const nameItems = namingItems(grid);

let timer;
let pending;
// The form has changed since the server last answered.
let isOutdated = false;
let saving = false;
let unsaved = "unsaved" in form.dataset;
// The registry's supplier is filled in after each change of the point or the period.
let supplierIsDue = !field("recipient").value;
let supplierWasTyped = false;

function changed() {
  unsaved = isOutdated = true;
  nameItems();
  pending?.abort();
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE_MILLISECONDS);
}

async function refresh() {
  pending = new AbortController();
  try {
    const response = await fetch(form.dataset.live, { method: "POST", body: new FormData(form), signal: pending.signal });
    show(await response.json());
    isOutdated = false;
  } catch (error) {
    // No total is better than an outdated one.
    if (error.name !== "AbortError") show({ computed: [], totals: "" });
  }
}

function show(answer) {
  form.querySelector("[data-totals]").innerHTML = answer.totals;
  // Left alone while it stays the same, so that its buttons keep the focus.
  if (answer.question !== undefined && answer.question !== question.innerHTML) question.innerHTML = answer.question;
  for (const note of form.querySelectorAll("[data-note]")) note.textContent = answer[note.dataset.note] ?? "";
  const computed = [...answer.computed];
  for (const line of grid?.lines ?? []) {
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

// The page is left only once the draft is stored, and Back then leads to that draft.
async function save(body) {
  saving = true;
  // Signing in again in another tab changes the token.
  body.set("csrfmiddlewaretoken", document.cookie.match(/csrftoken=([^;]+)/)?.[1] ?? "");
  const post = (url) => fetch(url, { method: "POST", body, redirect: "manual", headers: { Accept: "application/json" } });
  try {
    let response = await post(form.getAttribute("action"));
    if (response.status === 404) response = await post(form.dataset.new); // A colleague deleted the draft.
    if (response.status === 409) return showNotSaved(await response.text()); // Another tab has switched the role.
    const { draft, next } = await response.json();
    unsaved = false;
    history.replaceState(null, "", draft);
    location.assign(next);
  } catch {
    showNotSaved(usualReason);
  }
}

function showNotSaved(reason) {
  Object.assign(notSaved, { textContent: reason, hidden: false }).scrollIntoView({ block: "nearest" });
  saving = false;
}

// Only a correction or a cancellation has an original, so a hidden one must not be sent.
function showOriginal() {
  const part = form.querySelector("[data-when-amending]");
  if (part) part.hidden = field("original").disabled = !field("transaction").selectedOptions[0].matches("[data-amends]");
}

form.addEventListener("input", (event) => {
  showOriginal();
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
    const fields = [...form.querySelectorAll("input, select, textarea")].filter((each) => each.offsetParent);
    fields[fields.indexOf(event.target) + 1].focus();
  }
});

form.querySelector("[data-add-line]")?.addEventListener("click", () => grid.inputsOf(grid.add())[0].focus());
form.addEventListener("submit", (event) => {
  if (SHOWS_FORM_AGAIN.includes(event.submitter?.value)) return void (unsaved = false);
  event.preventDefault();
  if (event.submitter?.value === "preview" && question.firstElementChild && !isOutdated) question.firstElementChild.focus();
  else if (!saving) save(new FormData(form, event.submitter));
});
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

window.addEventListener("pageshow", (event) => event.persisted && location.reload());

showOriginal();
(form.querySelector(".is-invalid") ?? field(field("point").value ? "document" : "point")).focus();
refresh();
