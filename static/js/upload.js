// Uploads files as soon as they are dropped anywhere on the page, or chosen.

const zone = document.querySelector("[data-drop-zone]");
const input = zone.querySelector("input");

function showBusy(busy) {
  zone.querySelector("[data-when-idle]").hidden = busy;
  zone.querySelector("[data-when-busy]").hidden = !busy;
}

function upload() {
  if (!input.files.length) return;
  showBusy(true);
  input.form.submit();
}

input.addEventListener("change", upload);
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("is-target");
});
document.addEventListener("dragleave", () => zone.classList.remove("is-target"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("is-target");
  input.files = event.dataTransfer.files;
  upload();
});
window.addEventListener("pageshow", () => {
  input.value = "";
  showBusy(false);
});
