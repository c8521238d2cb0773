// A preview cannot be confirmed while its options on the page differ from those that it was made with.

const form = document.querySelector("[data-options]");

function isChanged(field) {
  if (field.type === "checkbox") return field.checked !== field.defaultChecked;
  if (field.options) return [...field.options].some((option) => option.selected !== option.defaultSelected);
  return field.type === "text" && field.value !== field.defaultValue;
}

function showChange() {
  const changed = [...form.elements].some(isChanged);
  form.querySelector("[data-when-changed]").hidden = !changed;
  document.querySelector("#confirmation button")?.toggleAttribute("disabled", changed);
}

if (form) {
  form.addEventListener("input", showChange);
  // A browser restores what was chosen when it comes back to the page.
  window.addEventListener("pageshow", () => [...form.elements].some(isChanged) && showChange());
}
