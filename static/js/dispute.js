// Asks about a number such as 1,250 before the form is sent, since a form that comes back has lost its files.

const question = document.querySelector("[data-mark-question]");
const form = question?.closest("form");
let isChecked = false;

async function ask() {
  const values = new FormData(form);
  values.delete("uploads");
  try {
    const response = await fetch(question.dataset.markQuestion, { method: "POST", body: values, redirect: "error" });
    return response.ok ? await response.text() : "";
  } catch {
    return ""; // The server checks the form again when it comes.
  }
}

form?.addEventListener("submit", async (event) => {
  if (isChecked || question.contains(event.submitter)) return;
  event.preventDefault();
  question.innerHTML = await ask();
  if (question.firstElementChild) return question.firstElementChild.focus();
  isChecked = true;
  form.requestSubmit();
  isChecked = false;
});

// An answer must not hold for numbers that the question did not count.
form?.addEventListener("input", (event) => event.target.matches(".number") && question.replaceChildren());
