// The boxes in an upload's preview: the button that confirms it counts what is ticked, and the server sums it up.

const boxes = [...document.querySelectorAll("[name=ticked]")];
const all = document.querySelector("[data-tick-all]");
const counter = document.querySelector("[data-change-count]");
const summary = document.getElementById("summary");

function showCount() {
  const ticked = boxes.filter((box) => box.checked);
  const count = ticked.reduce((sum, box) => sum + Number(box.dataset.count ?? 1), Number(counter.dataset.changeCount));
  counter.textContent = count.toLocaleString("sk"); // Thousands are spaced in both languages.
  counter.closest("button").disabled = count === 0;
  all.checked = ticked.length === boxes.length;
}

function showFigures() {
  showCount();
  // Faded until the answer replaces them, so that old figures are not taken for the new.
  for (const part of summary.children) part.classList.add("opacity-25");
  summary.dispatchEvent(new Event("ticked"));
}

if (boxes.length) {
  all.addEventListener("change", () => {
    for (const box of boxes) box.checked = all.checked;
    showFigures();
  });
  for (const box of boxes) box.addEventListener("change", showFigures);
  window.addEventListener("pageshow", () => (boxes.some((box) => box.checked) ? showFigures() : showCount()));
}
