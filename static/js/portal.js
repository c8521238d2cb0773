// Behaviour that any page gets by a data attribute.

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
});

document.addEventListener("input", (event) => {
  const row = event.target.closest("[data-ticks-when-typed]");
  if (!row) return;
  const box = row.querySelector("[type=checkbox]");
  const fields = [...row.querySelectorAll("[type=text]")];
  if (event.target !== box) box.checked = fields.some((field) => field.value.trim());
  else if (!box.checked) for (const field of fields) field.value = "";
});

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

// A page that refreshes itself says so while another tab has switched the role.
const roleNotice = Object.assign(document.createElement("div"), { className: "alert alert-warning py-2 no-print", role: "alert" });
document.addEventListener("htmx:afterRequest", ({ detail: { xhr } }) => {
  if (xhr.status !== 409) return roleNotice.remove();
  if (roleNotice.isConnected) return;
  roleNotice.textContent = xhr.responseText;
  document.getElementById("content").prepend(roleNotice);
});

// The server copes with a second click; ignoring it here only spares the wait.
// A form that answers with a file leaves the page in place, so it must stay usable.
const submitted = new Set();
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post" || form.matches("[data-downloads]")) return;
  if (submitted.has(form)) event.preventDefault();
  submitted.add(form);
  setTimeout(() => submitted.delete(form), 5000);
});

// A browser does not tell a page when its download ends. So after a form with data-lowers, a "download" event
// refreshes the count that it names every two seconds, until that has fallen or two minutes have passed.
let watch;
document.addEventListener("submit", (event) => {
  const selector = event.target.dataset.lowers;
  if (event.defaultPrevented || !selector) return;
  const count = () => Number(document.querySelector(selector)?.textContent.replace(/\D/g, ""));
  const [before, until] = [count(), Date.now() + 120_000];
  clearInterval(watch);
  watch = setInterval(() => {
    if (count() < before || Date.now() > until) clearInterval(watch);
    else document.body.dispatchEvent(new Event("download"));
  }, 2000);
});

// A text that has not been sent outlasts a reload and the page's other forms, within this tab.
for (const form of document.querySelectorAll("[data-keeps-text]")) {
  const [key, text] = [form.dataset.keepsText, form.querySelector("textarea")];
  const keep = () => sessionStorage.setItem(key, text.value);
  text.value ||= sessionStorage.getItem(key) ?? "";
  if (text.value) form.closest("details")?.setAttribute("open", "");
  keep();
  text.addEventListener("input", keep);
  document.addEventListener("submit", (event) => {
    if (event.target === form && !event.defaultPrevented) sessionStorage.removeItem(key);
  });
}

// A <details> that serves as a menu closes on Escape, and on a click anywhere but its own button.
const openMenus = () => document.querySelectorAll("details[data-menu][open]");
document.addEventListener("click", (event) => {
  for (const menu of openMenus()) menu.open = menu.querySelector("summary").contains(event.target);
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});
