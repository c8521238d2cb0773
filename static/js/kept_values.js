// The page that refuses a post after a role switch lists what was typed. Only the form's page knows the labels.

const KEY = "labels-of-last-form";
const kept = document.getElementById("kept");

function describe(control) {
  const label = control.labels?.[0]?.textContent ?? control.getAttribute("aria-label") ?? control.placeholder ?? "";
  return label.replace(/\s+/g, " ").replace(/[\s:*]+$/, "").trim();
}

// For a choice, the words that stand for each chosen value.
function choicesOf(control) {
  if (control.selectedOptions) return [...control.selectedOptions].map((option) => [option.value, option.text]);
  return control.checked ? [[control.value, describe(control)]] : [];
}

function remember(form, address) {
  const fields = {};
  for (const control of form.elements) {
    if (!control.name || control.matches("button, [type=hidden], [type=password]")) continue;
    const isBox = control.matches("[type=checkbox], [type=radio]");
    const label = isBox ? control.closest("fieldset")?.querySelector("legend")?.textContent.trim() : describe(control);
    fields[control.name] ??= { label: label ?? "", choices: {} };
    Object.assign(fields[control.name].choices, Object.fromEntries(choicesOf(control)));
  }
  sessionStorage.setItem(KEY, JSON.stringify({ path: new URL(address, location.href).pathname, fields }));
}

function showLabels({ path, fields }) {
  if (path !== location.pathname) return;
  for (const row of kept.querySelectorAll("[data-kept]")) {
    const [field, value] = [fields[row.dataset.kept], row.querySelector("dd")];
    if (!field) {
      // A hidden field may hold what was typed a page earlier, so it stays if this is the last chance to copy it.
      if (!row.closest("details").open) row.remove();
      continue;
    }
    row.querySelector("dt").textContent = field.label;
    if (Object.hasOwn(field.choices, value.textContent)) value.textContent = field.choices[value.textContent];
  }
  if (!kept.querySelector("[data-kept]")) kept.querySelector("details")?.remove();
}

if (kept) showLabels(JSON.parse(sessionStorage.getItem(KEY) ?? "{}"));

document.addEventListener("submit", ({ target: form, submitter }) => {
  if (form === kept || form.getAttribute("method") !== "post") return;
  remember(form, submitter?.getAttribute("formaction") ?? form.getAttribute("action") ?? "");
});
