// Uploads files as soon as they are dropped anywhere on the page, or chosen.

const zone = document.querySelector("[data-drop-zone]");
const input = zone.querySelector("input");

// A page that reloads itself must wait while a file is being chosen or a form is on its way, or it would lose them.
let holdsReload = false;
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (holdsReload && event.detail.xhr.getResponseHeader("HX-Refresh")) event.preventDefault();
});
input.addEventListener("click", () => (holdsReload = true));
input.addEventListener("cancel", () => (holdsReload = false));
window.addEventListener("submit", (event) => (holdsReload ||= !event.defaultPrevented));

function showBusy(busy) {
  holdsReload = busy;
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
