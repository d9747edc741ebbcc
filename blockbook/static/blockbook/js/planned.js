// The timetable's next train, which a lane takes when no number is typed.
//
// A train is worked with Enter, Enter, Enter, and one too many must not offer the next. So the
// number rests until the keys have been still for a while, and every press starts that again.
const REST_MS = 2500;

const lanes = () => [...document.querySelectorAll("[data-planned]")];
const numbers = () => new Map(lanes().map((lane) => [lane.id, lane.dataset.planned]));
const replaced = new Set(); // Lanes where one number took another's place, and nobody has been told.
let shown = numbers();
let resting;

function wake() {
  clearTimeout(resting);
  delete document.body.dataset.resting;
}

export function rest() {
  clearTimeout(resting);
  document.body.dataset.resting = "";
  resting = setTimeout(wake, REST_MS);
}

/** The number that this press relies on, if it does. */
export function plannedFor(form, submitter) {
  return submitter.matches(".main") && !form.elements.train?.value ? form.dataset.planned : undefined;
}

/** Why the number may not be taken yet, as HTML, or nothing. The asking counts as being told. */
export function notYet(form) {
  const doubted = replaced.delete(form.id) || "resting" in document.body.dataset;
  return doubted ? document.querySelector("[data-not-yet]").innerHTML : "";
}

document.addEventListener("redrawn", () => {
  const before = shown;
  shown = numbers();
  for (const id of replaced) if (!shown.has(id)) replaced.delete(id);
  for (const [id, number] of shown) {
    if (before.get(id) === number) continue;
    if (before.has(id)) replaced.add(id);
    rest();
  }
});
