// A lane uses the timetable's next train when no number is typed.
//
// A train is worked by pressing Enter repeatedly, and one press too many must not offer the next.
// The number is therefore unavailable during a cooldown, which every press restarts.
const COOLDOWN_MS = 2500;

const lanes = () => [...document.querySelectorAll("[data-planned]")];
const numbers = () => new Map(lanes().map((lane) => [lane.id, lane.dataset.planned]));
const replaced = new Set(); // These lanes' numbers changed, and the user has not been told.
let shown = numbers();
let timer;

function endCooldown() {
  clearTimeout(timer);
  delete document.body.dataset.resting;
}

export function startCooldown() {
  clearTimeout(timer);
  document.body.dataset.resting = "";
  timer = setTimeout(endCooldown, COOLDOWN_MS);
}

/** Returns the planned number if this press would use it. */
export function plannedFor(form, submitter) {
  return submitter.matches(".main") && !form.elements.train?.value ? form.dataset.planned : undefined;
}

/** Returns HTML that says why the number is unavailable, or "". A call counts as telling the user. */
export function cooldownNotice(form) {
  const unavailable = replaced.delete(form.id) || "resting" in document.body.dataset;
  return unavailable ? document.querySelector("[data-not-yet]").innerHTML : "";
}

document.addEventListener("redrawn", () => {
  const before = shown;
  shown = numbers();
  for (const id of replaced) if (!shown.has(id)) replaced.delete(id);
  for (const [id, number] of shown) {
    if (before.get(id) === number) continue;
    if (before.has(id)) replaced.add(id);
    startCooldown();
  }
});
