// Keeps a list's ticks while its search stays the same, within this tab: through paging, sorting and Back.
// Ticks of other pages go with the form as hidden fields.

const form = document.getElementById("selection");
const summary = form.querySelector("[data-ticks]");
const boxes = [...document.querySelectorAll("[form=selection][name=selected]")];
const allOnPage = document.querySelector("[data-select-all]");
const key = `ticks:${summary.dataset.ticks}:${location.pathname}`;
const search = currentSearch();
let ticked = new Set();

function currentSearch() {
  const criteria = [...new URLSearchParams(location.search)];
  return JSON.stringify(criteria.filter(([name, value]) => value && name !== "page" && name !== "sort").sort());
}

function save({ isUsed }) {
  sessionStorage.setItem(key, JSON.stringify({ search, isUsed, ids: [...ticked] }));
}

// Ticks that an operation has used are dropped when the clerk next comes to the list from elsewhere.
function restore(event) {
  const saved = JSON.parse(sessionStorage.getItem(key));
  const isReturn = event?.persisted || performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  const isFromList = document.referrer && new URL(document.referrer).pathname === location.pathname;
  const holds = saved?.search === search && (!saved.isUsed || isReturn || isFromList);
  ticked = new Set(holds ? saved.ids : []);
  update();
}

function hiddenField(id) {
  return Object.assign(document.createElement("input"), { type: "hidden", name: "selected", value: id });
}

function update() {
  for (const box of boxes) box.checked = ticked.has(box.value);
  const onPage = new Set(boxes.filter((box) => box.checked).map((box) => box.value));
  const elsewhere = [...ticked].filter((id) => !onPage.has(id));
  allOnPage.checked = onPage.size > 0 && onPage.size === boxes.length;
  allOnPage.indeterminate = onPage.size > 0 && onPage.size < boxes.length;
  summary.querySelector("[data-fields]").replaceChildren(...elsewhere.map(hiddenField));
  summary.querySelector("[data-count]").textContent = ticked.size;
  summary.querySelector("[data-count-elsewhere]").textContent = elsewhere.length;
  summary.querySelector("[data-when-some-elsewhere]").hidden = !elsewhere.length;
  for (const part of form.querySelectorAll("[data-when-none-selected]")) part.hidden = ticked.size > 0;
  for (const part of form.querySelectorAll("[data-when-some-selected]")) part.hidden = !ticked.size;
  save({ isUsed: false });
}

function tick(chosen, isTicked) {
  for (const box of chosen) ticked[isTicked ? "add" : "delete"](box.value);
  update();
}

for (const box of boxes) box.addEventListener("change", () => tick([box], box.checked));
allOnPage.addEventListener("change", () => tick(boxes, allOnPage.checked));
summary.querySelector("button").addEventListener("click", () => {
  ticked.clear();
  update();
});
form.addEventListener("submit", (event) => {
  // Such a button finishes its work and returns to the list, where the ticks would join the next ones unseen.
  if (event.submitter?.hasAttribute("data-unticks")) sessionStorage.removeItem(key);
  else save({ isUsed: true });
});
window.addEventListener("pageshow", restore);
restore();
