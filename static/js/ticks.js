// The boxes in an upload's preview: the button that confirms it counts what is ticked.

const boxes = [...document.querySelectorAll("[name=ticked]")];
const all = document.querySelector("[data-tick-all]");
const counter = document.querySelector("[data-change-count]");

function showCount() {
  const ticked = boxes.filter((box) => box.checked);
  const count = ticked.reduce((sum, box) => sum + Number(box.dataset.count ?? 1), Number(counter.dataset.changeCount));
  counter.textContent = count.toLocaleString("sk"); // Thousands are spaced in both languages.
  counter.closest("button").disabled = count === 0;
  all.checked = ticked.length === boxes.length;
}

if (boxes.length) {
  all.addEventListener("change", () => {
    for (const box of boxes) box.checked = all.checked;
    showCount();
  });
  for (const box of boxes) box.addEventListener("change", showCount);
  window.addEventListener("pageshow", showCount);
}
