// Submits a button's operation once, and shows the reason if it was not entered.
import { silence } from "./bell.js";
import { expectChange, heldBy, acknowledgeChange } from "./hold.js";
import { follow } from "./keys.js";
import { isLive, refresh } from "./live.js";
import { cooldownNotice, plannedFor, startCooldown } from "./planned.js";

const TIMEOUT_MS = 10_000;

const dialog = document.getElementById("dialog");
const words = (id) => document.getElementById(id).innerHTML;
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
const unanswered = new Map(); // A request that may have arrived reuses its idempotency key.
let sending = 0;

async function openDialog(action, fields) {
  const response = await fetch(`${action}?${fields}`, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok || response.redirected) throw new Error(response.statusText);
  dialog.innerHTML = await response.text();
  // One dialog can lead to the next, which needs the focus just as the first did.
  if (dialog.open) dialog.querySelector("input:not([type=hidden]), select, button").focus();
  else dialog.showModal();
}

async function send(action, fields) {
  const request = `${action}?${fields}`;
  const inDoubt = unanswered.has(request);
  if (!inDoubt) unanswered.set(request, newKey());
  const response = await fetch(action, {
    method: "POST",
    body: fields,
    headers: { "X-CSRFToken": document.body.dataset.csrf, "Idempotency-Key": unanswered.get(request) },
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const notMade = response.headers.get("Entry-Made") === "no";
  if (notMade && inDoubt) throw new Error("Not by this press, but perhaps by the one before.");
  if (response.status < 500 || notMade) unanswered.delete(request);
  if (response.status === 204) return "";
  const notice = await response.text();
  if (!notice.trimStart().startsWith("<div")) throw new Error(response.statusText);
  return notice;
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
