// The form of a tariff's version.

import { Grid } from "./grid.js";
import { namingItems } from "./item_names.js";

const form = document.getElementById("version");
const grid = new Grid(form.querySelector("[data-grid]"), form.querySelector("[data-blank-line]"), changed);
const nameItems = namingItems(grid);
let unsaved = "unsaved" in form.dataset;

function changed() {
  unsaved = true;
  nameItems();
}

form.addEventListener("input", changed);
form.addEventListener("submit", () => (unsaved = false));
form.querySelector("[data-add-line]").addEventListener("click", () => grid.inputsOf(grid.add())[0].focus());
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

form.querySelector(".is-invalid")?.focus();
