// Sends a request to stop the clock, and the organiser's answer, without leaving the page.
import { refresh } from "./live.js";
import { ask, csrfToken } from "./requests.js";

const dialog = document.getElementById("clock-dialog");

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-clock-ask]")) {
    dialog.querySelector("[data-refusal]").hidden = true;
    dialog.showModal();
  } else if (target.closest("[data-clock-cancel]")) dialog.close();
});

addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (!form.matches("[data-clock-form]")) return;
  event.preventDefault();
  const body = new URLSearchParams(new FormData(form));
  if (submitter?.name) body.set(submitter.name, submitter.value);
  const refusal = form.querySelector("[data-refusal]");
  const headers = { "X-CSRFToken": csrfToken() };
  const answer = await ask(form.action, { method: "POST", body, headers }).catch(() => null);
  const status = answer?.response.status;
  refusal.hidden = status === 204;
  refusal.textContent = status === 400 ? answer.text : refusal.dataset.refusal;
  if (status !== 204) return;
  form.reset();
  if (dialog.contains(form)) dialog.close();
  refresh();
});
