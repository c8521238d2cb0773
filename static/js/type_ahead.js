// Suggestions for every field that names a <datalist>, shown as an ARIA combobox.
// The browser's own list hides what does not contain the typed text letter for letter: "Škola" for "skola".

const MOST_SHOWN = 200;
const LEAST_ROOM_BELOW = 160;

const box = Object.assign(document.createElement("ul"), { id: "type-ahead", className: "type-ahead", hidden: true });
box.setAttribute("role", "listbox");
box.tabIndex = -1;
document.body.append(box);

// The field whose list is open, even while it has nothing to show, and the value that the arrows are on.
let field = null;
let active = null;

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const hasSuggestions = (element) => element.matches?.("[data-suggestions]");

function adopt(input) {
  input.dataset.suggestions = input.getAttribute("list");
  input.removeAttribute("list");
  input.autocomplete = "off";
  const attributes = { role: "combobox", "aria-autocomplete": "list", "aria-controls": box.id, "aria-expanded": false };
  for (const [name, value] of Object.entries(attributes)) input.setAttribute(name, value);
}

// What the server has found is shown as it is. A fixed list is narrowed to the options with every typed word.
function matches(input) {
  const options = [...document.getElementById(input.dataset.suggestions).options];
  if (input.hasAttribute("hx-get")) return options;
  const words = folded(input.value).split(/\s+/);
  return options.filter((option) => words.every((word) => folded(`${option.value} ${option.text}`).includes(word)));
}

function item(option, index) {
  const row = Object.assign(document.createElement("li"), { id: `${box.id}-${index}` });
  row.setAttribute("role", "option");
  row.dataset.value = option.value;
  row.append(Object.assign(document.createElement("span"), { className: "code", textContent: option.value }), " ", option.text);
  return row;
}

function open(input) {
  field = input;
  const found = matches(input);
  const isComplete = found.length === 1 && found[0].value === input.value;
  box.replaceChildren(...(isComplete ? [] : found.slice(0, MOST_SHOWN)).map(item));
  box.hidden = !box.children.length;
  box.setAttribute("aria-label", input.labels[0]?.textContent ?? input.getAttribute("aria-label"));
  input.setAttribute("aria-expanded", !box.hidden);
  place();
  activate([...box.children].find((row) => row.dataset.value === active));
}

function close() {
  if (!field) return;
  activate(undefined);
  field.setAttribute("aria-expanded", false);
  box.hidden = true;
  field = null;
}

// Fixed to the window, so that no panel or scrolling table cuts it off.
function place() {
  if (!field) return;
  const { left, top, bottom, width } = field.getBoundingClientRect();
  const isAbove = innerHeight - bottom < LEAST_ROOM_BELOW && top > innerHeight - bottom;
  box.style.minWidth = `${width}px`;
  box.style.maxHeight = `min(20rem, ${isAbove ? top : innerHeight - bottom}px)`;
  box.style.top = `${isAbove ? top - box.offsetHeight : bottom}px`;
  box.style.left = `${Math.max(0, Math.min(left, document.documentElement.clientWidth - box.offsetWidth))}px`;
}

function activate(row) {
  active = row?.dataset.value ?? null;
  for (const each of box.children) each.setAttribute("aria-selected", each === row);
  if (row) field.setAttribute("aria-activedescendant", row.id);
  else field.removeAttribute("aria-activedescendant");
  row?.scrollIntoView({ block: "nearest" });
}

function move(input, step) {
  if (field !== input) open(input);
  const rows = [...box.children];
  const index = rows.findIndex((row) => row.dataset.value === active);
  activate(rows.at(index < 0 ? Math.min(step, 0) : (index + step) % rows.length));
}

function pick(value) {
  const input = field;
  input.value = value;
  for (const name of ["input", "change"]) input.dispatchEvent(new Event(name, { bubbles: true }));
  close();
}

// Returns whether the key is used up. Enter and Escape otherwise keep their meaning for the form.
function press(input, key) {
  if (key === "ArrowDown" || key === "ArrowUp") move(input, key === "ArrowDown" ? 1 : -1);
  else if (key === "Escape" && !box.hidden) close();
  else if ((key === "Enter" || key === "Tab") && active !== null) {
    pick(active);
    return key === "Enter";
  } else return false;
  return true;
}

document.addEventListener(
  "keydown",
  (event) => {
    if (!hasSuggestions(event.target) || event.ctrlKey || event.metaKey || !press(event.target, event.key)) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);
document.addEventListener("input", (event) => {
  if (!hasSuggestions(event.target)) return;
  active = null;
  open(event.target);
});
document.addEventListener("click", (event) => hasSuggestions(event.target) && open(event.target));
document.addEventListener("htmx:afterSwap", () => field && open(field));
document.addEventListener("focusout", (event) => event.target === field && close());
// A line that is added later is adopted when the clerk enters it.
document.addEventListener("focusin", (event) => event.target.matches("input[list]") && adopt(event.target));
document.addEventListener("scroll", place, { capture: true });
window.addEventListener("resize", place);

box.addEventListener("mousedown", (event) => event.preventDefault()); // The focus stays in the field.
box.addEventListener("click", (event) => {
  const row = event.target.closest("[role=option]");
  if (row) pick(row.dataset.value);
});

document.querySelectorAll("input[list]").forEach(adopt);
