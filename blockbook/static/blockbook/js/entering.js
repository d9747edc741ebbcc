// Submits a button's operation once, and shows the reason if it was not entered.
//
// A form's fields hide its properties of the same name, such as `reset`, `action` and `id`. So this
// file reads a form only through its attributes, and keeps what it knows about one elsewhere.
import { silence } from "./bell.js";
import { follow, stepAnswered, stepTaken, wasInterrupted, words } from "./keys.js";
import { isLive, refresh } from "./live.js";
import { fetchText, send } from "./requests.js";

const dialog = document.getElementById("dialog");
const sending = new Set();
let foreseeing;

/** Hides the fields that do not go with the choices made, and keeps them from being sent. */
function showFieldsThatApply() {
  for (const field of dialog.querySelectorAll("[data-only-with]")) {
    const [choice, ...values] = field.dataset.onlyWith.split(" ");
    field.disabled = !values.includes(new FormData(field.form).get(choice));
    field.closest(".field").hidden = field.disabled;
  }
}

/** A second tap in the same place must not fall on the button that makes the entry. */
function keepClearOf(pressed) {
  dialog.className = "";
  const overlaps = (button) => {
    const { top, bottom } = button.getBoundingClientRect();
    return top < pressed.bottom && bottom > pressed.top;
  };
  for (const side of ["at-the-top", "at-the-foot"]) {
    if ([...dialog.querySelectorAll("button[name=steps]")].some(overlaps)) dialog.className = side;
  }
}

function showDialog(html, pressed) {
  dialog.innerHTML = html;
  showFieldsThatApply();
  if (!dialog.open) dialog.showModal();
  keepClearOf(pressed);
  (dialog.querySelector("[autofocus]") ?? dialog.querySelector("input:not([type=hidden]):enabled, select:enabled, button")).focus();
}

/** A redraw keeps what was typed, so empty what has been sent. Anything typed since then stays. */
function forgetTyped(id, fields) {
  for (const input of document.getElementById(id)?.querySelectorAll("input:not([type=hidden])") ?? []) {
    if (input.type === "checkbox") input.checked = false;
    else if (input.value === fields.get(input.name)) input.value = "";
  }
}

let questioned; // The id of the form whose press led to the question that is open.

async function enter(form, fields, notice, pressed) {
  const inDialog = dialog.contains(form);
  const id = fields.has("sure") ? questioned : form.getAttribute("id");
  const answer = await send(form.getAttribute("action"), fields);
  if (/^\s*<div[^>]* data-question/.test(answer)) {
    questioned = id;
    return showDialog(answer, pressed);
  }
  notice.innerHTML = answer;
  if (!answer) {
    forgetTyped(id, fields);
    if (inDialog) dialog.close();
  } else if (inDialog && !fields.has("sure") && fields.has("seen")) {
    form.querySelector("[name=seen]").value = ""; // The user has now seen the current state, and chooses again.
  }
  await refresh();
  // The person who stopped traffic does not need the alarm.
  if (!answer && fields.get("steps").includes('"stop_traffic"')) silence();
}

// The second click of a double click would land on the next step's button.
addEventListener("click", (event) => event.detail > 1 && event.target.closest("button[name=steps]:not([data-stop])") && event.preventDefault(), true);

addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (!form.matches("[data-enters]")) return;
  event.preventDefault();
  const notice = form.closest("[data-notices]").querySelector("[data-notice]");
  const urgent = form.matches("[data-urgent]");
  if (!submitter || sending.has(form) || (!urgent && !isLive())) return;
  if (wasInterrupted(form)) return void (notice.innerHTML = words("just-changed"));

  const fields = new URLSearchParams(new FormData(form));
  fields.set("steps", submitter.value);
  const pressed = submitter.getBoundingClientRect();
  sending.add(form);
  form.setAttribute("data-sending", "");
  document.body.setAttribute("aria-busy", "true");
  stepTaken(submitter);
  try {
    if (submitter.matches("[data-asks]")) showDialog(await fetchText(`${form.getAttribute("action")}?${fields}`), pressed);
    else await enter(form, fields, notice, pressed);
  } catch {
    notice.innerHTML = words("no-answer");
  } finally {
    sending.delete(form);
    form.removeAttribute("data-sending");
    if (!sending.size) document.body.removeAttribute("aria-busy");
  }
  if (notice.innerHTML) notice.scrollIntoView({ block: "nearest" });
  stepAnswered(!notice.innerHTML && !dialog.open);
});

// While the form is filled in, preview the entry's wording or the reason for refusing it.
dialog.addEventListener("change", async ({ target: { form } }) => {
  showFieldsThatApply();
  const fields = new URLSearchParams(new FormData(form));
  fields.set("steps", dialog.querySelector("button[name=steps]").value);
  const asked = (foreseeing = `${form.getAttribute("action")}?${fields}&foresee=1`);
  const foreseen = await fetchText(asked).catch(() => null);
  const quote = dialog.querySelector("blockquote");
  if (foreseen !== null && asked === foreseeing && dialog.contains(form) && quote) quote.textContent = foreseen;
});

dialog.addEventListener("close", () => {
  if (dialog.open) return; // The next dialog has opened already.
  document.activeElement.blur();
  follow();
});
