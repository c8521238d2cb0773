// Posts a pasted table as a file, since a month of many OOM is more than a form's fields may hold.

const box = document.getElementById("pasted-table");

box.form.addEventListener("formdata", ({ formData }) => {
  if (box.value.trim()) formData.set(box.name, new Blob([box.value]), "table.csv");
});
