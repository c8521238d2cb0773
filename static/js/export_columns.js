document.getElementById("all-columns").addEventListener("change", (event) => {
  for (const box of document.querySelectorAll(".export-columns input")) box.checked = event.target.checked;
});
