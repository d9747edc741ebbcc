// Submits a button's operation once, and shows the reason if it was not entered.
import { silence } from "./bell.js";
import { expectChange, heldBy, acknowledgeChange } from "./hold.js";
import { follow } from "./keys.js";
import { isLive, refresh } from "./live.js";
import { cooldownNotice, plannedFor, startCooldown } from "./planned.js";
import { fetchText, send } from "./requests.js";

const dialog = document.getElementById("dialog");
const words = (id) => document.getElementById(id).innerHTML;
let sending = 0;

async function openDialog(action, fields) {
  dialog.innerHTML = await fetchText(`${action}?${fields}`);
  // One dialog can lead to the next, which needs the focus just as the first did.
  if (dialog.open) dialog.querySelector("input:not([type=hidden]), select, button").focus();
  else dialog.showModal();
}

async function enter(form, fields, notice) {
  const { action, id } = form;
  const inDialog = dialog.contains(form);
  expectChange(fields.get("section") ?? "");
  notice.innerHTML = await send(action, fields);
  if (!notice.innerHTML) {
    document.getElementById(id)?.reset();
    if (inDialog) dialog.close();
  } else if (inDialog && form.elements.seen) {
    form.elements.seen.value = ""; // The user has now seen the current state, and chooses again.
  }
  await refresh();
  // The person who stopped traffic does not need the alarm.
  if (!notice.innerHTML && fields.get("steps").includes('"stop_traffic"')) silence();
}

// The second click of a double click would land on the next step's button.
addEventListener("click", (event) => event.detail > 1 && event.target.closest("button[name=steps]") && event.preventDefault(), true);

addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (!form.matches("[data-enters]")) return;
  event.preventDefault();
  const notice = form.closest("[data-notices]").querySelector("[data-notice]");
  const urgent = form.matches("[data-urgent]");
  const planned = submitter && plannedFor(form, submitter);
  const warning = planned && cooldownNotice(form);
  startCooldown();
  if (warning) return void (notice.innerHTML = warning);
  if (!submitter || form.dataset.sending || (!urgent && (sending || !isLive()))) return;
  if (heldBy(form) && !urgent) {
    if (heldBy(form) !== "own step") notice.innerHTML = words("just-changed");
    return acknowledgeChange(form);
  }

  const fields = new URLSearchParams(new FormData(form));
  fields.set("steps", submitter.value);
  if (planned) fields.set("train", planned);
  form.dataset.sending = document.body.ariaBusy = "true";
  sending++;
  try {
    await (submitter.matches("[data-asks]") ? openDialog(form.action, fields) : enter(form, fields, notice));
  } catch {
    notice.innerHTML = words("no-answer");
  } finally {
    delete form.dataset.sending;
    if (!--sending) document.body.ariaBusy = null;
    expectChange(undefined);
  }
  if (notice.innerHTML) notice.scrollIntoView({ block: "nearest" });
});

// While the form is filled in, preview the entry's wording or the reason for refusing it.
dialog.addEventListener("change", async ({ target: { form } }) => {
  const fields = new URLSearchParams(new FormData(form));
  fields.set("steps", dialog.querySelector("button[name=steps]").value);
  const asked = (form.dataset.foreseeing = `${form.action}?${fields}&foresee=1`);
  const response = await fetch(asked).catch(() => null);
  if (!response?.ok || response.redirected) return;
  const words = await response.text();
  if (asked === form.dataset.foreseeing) dialog.querySelector("blockquote").textContent = words;
});

dialog.addEventListener("close", () => {
  document.activeElement.blur();
  follow();
});
