// A key press must never confirm something that has only just changed. A form therefore ignores
// input for a moment after its buttons change or the focus is moved to it.
const AFTER_OWN_STEP_MS = 300;
const AFTER_SURPRISE_MS = 900;
const AFTER_TYPING_MS = 8000;

const forms = () => [...document.querySelectorAll("form[data-enters]:not([data-urgent])")];
const regionIdOf = (form) => form.closest("[data-region]")?.id;
const holds = new Map();
let before, typedIn = new Set(), expecting;

function buttonsByRegion() {
  const found = new Map();
  for (const form of forms().filter((form) => !form.closest(".book"))) {
    const steps = [...form.querySelectorAll("button")].map((button) => button.value);
    found.set(regionIdOf(form), `${found.get(regionIdOf(form)) ?? ""}${form.dataset.train ?? ""}${steps}`);
  }
  return found;
}

function show() {
  for (const form of forms()) {
    for (const button of form.querySelectorAll("button")) button.ariaDisabled = heldBy(form) ? "true" : null;
  }
}

/** Returns "own step", "surprise" or "typing", or undefined if the form may be used. */
export function heldBy(form) {
  return holds.get(regionIdOf(form))?.cause;
}

function clearHold(id) {
  clearTimeout(holds.get(id)?.timer);
  holds.delete(id);
  show();
}

function holdFor(id, cause, milliseconds) {
  clearHold(id);
  holds.set(id, { cause, timer: setTimeout(clearHold, milliseconds, id) });
  show();
}

function holdRegion(id) {
  // A change is expected only in the section that the signaller has just worked.
  const section = document.getElementById(id)?.closest("[data-section]")?.dataset.section;
  const own = expecting !== undefined && [section, ""].includes(expecting);
  const cause = holds.get(id)?.cause;
  if (cause === "typing" || (own && cause === "surprise")) return;
  if (own) holdFor(id, "own step", AFTER_OWN_STEP_MS);
  else if (typedIn.has(id)) holdForTyping(id);
  else holdFor(id, "surprise", AFTER_SURPRISE_MS);
}

/** A user who is typing a train number means to offer it, so Enter must not accept another. */
export function holdForTyping(id) {
  holdFor(id, "typing", AFTER_TYPING_MS);
}

/** Shortens the hold once the user has been told of the change, as the next press is deliberate. */
export function acknowledgeChange(form) {
  if (heldBy(form) === "typing") holdFor(regionIdOf(form), "surprise", AFTER_SURPRISE_MS);
}

export function hold(form) {
  holdRegion(regionIdOf(form));
}

/** Takes the section that the signaller expects to change, "" for their post, or undefined. */
export function expectChange(section) {
  expecting = section;
}

document.addEventListener("entry", ({ detail }) => {
  if (!document.querySelector(`.desk[data-post="${detail.post}"]`)) expecting = undefined;
});
document.addEventListener("redrawing", () => {
  before = buttonsByRegion();
  typedIn = new Set(forms().filter((form) => form.elements.train?.value).map(regionIdOf));
});
document.addEventListener("redrawn", () => {
  for (const [id, buttons] of buttonsByRegion()) if (before.get(id) !== buttons) holdRegion(id);
  show();
});
