// A key must never confirm something that changed under the finger. So a form whose buttons have
// just changed, or that has just been handed the focus, takes nothing for a moment.
const AFTER_OWN_STEP_MS = 300;
const AFTER_SURPRISE_MS = 900;
const AFTER_TYPING_MS = 8000;

const forms = () => [...document.querySelectorAll("form[data-enters]:not([data-urgent])")];
const placeOf = (form) => form.closest("[data-region]")?.id;
const holds = new Map();
let before, typedIn = new Set(), expecting;

function buttonsByRegion() {
  const found = new Map();
  for (const form of forms().filter((form) => !form.closest(".book"))) {
    const steps = [...form.querySelectorAll("button")].map((button) => button.value);
    found.set(placeOf(form), `${found.get(placeOf(form)) ?? ""}${form.dataset.train ?? ""}${steps}`);
  }
  return found;
}

function show() {
  for (const form of forms()) {
    for (const button of form.querySelectorAll("button")) button.ariaDisabled = heldBy(form) ? "true" : null;
  }
}

/** "own step", "surprise", "typing", or nothing if the form may be used. */
export function heldBy(form) {
  return holds.get(placeOf(form))?.cause;
}

function release(id) {
  clearTimeout(holds.get(id)?.timer);
  holds.delete(id);
  show();
}

function holdFor(id, cause, milliseconds) {
  release(id);
  holds.set(id, { cause, timer: setTimeout(release, milliseconds, id) });
  show();
}

function holdRegion(id) {
  // A change is expected only in the section that the signaller has just worked.
  const section = document.getElementById(id)?.closest("[data-section]")?.dataset.section;
  const own = expecting !== undefined && [section, ""].includes(expecting);
  const cause = holds.get(id)?.cause;
  if (cause === "typing" || (own && cause === "surprise")) return;
  if (own) holdFor(id, "own step", AFTER_OWN_STEP_MS);
  else if (typedIn.has(id)) disarm(id);
  else holdFor(id, "surprise", AFTER_SURPRISE_MS);
}

/** Somebody who is typing a train number means to offer it. Their Enter must not accept another. */
export function disarm(id) {
  holdFor(id, "typing", AFTER_TYPING_MS);
}

/** They have been told that it changed, so their next press is meant. */
export function told(form) {
  if (heldBy(form) === "typing") holdFor(placeOf(form), "surprise", AFTER_SURPRISE_MS);
}

export function hold(form) {
  holdRegion(placeOf(form));
}

/** The section whose change the signaller is waiting for, "" for their post, or nothing. */
export function expectChange(section) {
  expecting = section;
}

document.addEventListener("entry", ({ detail }) => {
  if (!document.querySelector(`.desk[data-post="${detail.post}"]`)) expecting = undefined;
});
document.addEventListener("redrawing", () => {
  before = buttonsByRegion();
  typedIn = new Set(forms().filter((form) => form.elements.train?.value).map(placeOf));
});
document.addEventListener("redrawn", () => {
  for (const [id, buttons] of buttonsByRegion()) if (before.get(id) !== buttons) holdRegion(id);
  show();
});
