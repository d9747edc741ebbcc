// Handles the keyboard. One lane has the focus, and each kind of step has a key of its own.
//
// Nothing here depends on time. A press cannot land on a step of another kind, because that has
// another key. It cannot land in another lane, because the focus never leaves a step by itself.
const KEYS = { Enter: "Enter", "+": "+", "=": "+", "-": "−" };
const TYPED_IN = "input:not([type=checkbox]):not([type=radio]), textarea, select";

export const words = (id) => document.getElementById(id).innerHTML;
const lanes = () => [...document.querySelectorAll("[data-lane]")];
const idOf = (lane) => lane?.getAttribute("id");
const laneInUse = () => document.activeElement.closest("[data-lane]");
const busyTyping = () => document.activeElement.matches(TYPED_IN) && document.activeElement.value;
const largeStep = (lane) => lane?.querySelector(".main");
const kindIn = (lane) => largeStep(lane)?.dataset.kind;
const touchOnly = matchMedia("(hover: none)").matches;
let lastLane, lastKind, byKey, typingIn;
let chosen; // The id of the lane that the user went to, until a step is taken.
let ahead; // The id of a lane in which Enter was pressed before the last step had its answer.
let interrupted; // The id of a lane that has no field for the number that the user was typing.

function focus(lane) {
  const main = lane?.querySelector("[data-main]");
  lastLane = idOf(lane) ?? lastLane;
  // On a phone, focusing an input would open the on-screen keyboard.
  if (!(touchOnly && main?.matches("input"))) main?.focus({ preventScroll: true });
}

const ceiling = () => Math.max(0, document.querySelector(".banners")?.getBoundingClientRect().bottom ?? 0);

/** Tells whether an element can be seen, between the banners and the bar. */
function inView(element) {
  const { top, bottom } = element.getBoundingClientRect();
  const floor = document.querySelector(".due-bar")?.getBoundingClientRect().top ?? innerHeight;
  return (top + bottom) / 2 > ceiling() && (top + bottom) / 2 < floor;
}

function reveal(lane) {
  if (!inView(largeStep(lane) ?? lane)) lane.scrollIntoView({ block: "center" });
}

/** Brings a lane, or anything else that the bar lists, into view and gives it the focus. */
export function goTo(place) {
  interrupted = undefined;
  chosen = idOf(place);
  place.scrollIntoView({ block: "center" });
  // The middle of a tall place may be in view while its first step is behind the banners.
  scrollBy(0, Math.min(0, place.getBoundingClientRect().top - ceiling()));
  if (place.matches("[data-lane]")) focus(place);
  else place.focus({ preventScroll: true });
}

/** A key pressed once too often must not give a second permission, or report a second train. */
function mayFollow(from, to) {
  const part = (lane, name) => lane.closest(`[data-${name}]`)?.dataset[name];
  const otherEnd = part(from, "section") === part(to, "section") && part(from, "post") !== part(to, "post");
  const kind = kindIn(to);
  return otherEnd || (kind !== "report" && (kind !== "permission" || lastKind !== kind));
}

/** Moves the focus to a step that is due, but only from a lane where no press can be meant. */
export function follow() {
  const nothingFocused = document.activeElement === document.body;
  if (document.querySelector("dialog[open]") || busyTyping()) return;
  if (!nothingFocused && !document.activeElement.matches("[data-main]")) return;
  const last = lanes().find((lane) => idOf(lane) === lastLane);
  const aboutToType = chosen === lastLane && document.activeElement.matches(".train-number");
  const stays = last && (last.dataset.lane === "due" || interrupted === lastLane || aboutToType);
  const due = lanes().filter((lane) => lane.dataset.lane === "due" && (!last || mayFollow(last, lane)));
  const lane = stays ? last : (due.find((each) => kindIn(each) !== "report") ?? due[0] ?? last ?? lanes().find((each) => each.dataset.lane === "open") ?? lanes()[0]);
  if (lane && lane !== laneInUse()) {
    focus(lane);
    // The page scrolls only after the user's own key, and never while they read or aim.
    if (byKey && document.body.hasAttribute("aria-busy")) reveal(lane);
  }
}

export function stepTaken(button) {
  lastKind = button.dataset.kind;
  typingIn = chosen = ahead = undefined;
  clearHints();
}

/** An Enter that came before the answer to the last step counts for the next one, if that is an answer. */
export function stepAnswered(entered) {
  const button = entered && ahead && largeStep(document.getElementById(ahead));
  ahead = undefined;
  if (button && button.matches("[data-main]:not([data-asks])")) button.click();
}

/** Tells, once, that the lane is no longer the one in which the user was typing a number. */
export function wasInterrupted(form) {
  const was = interrupted !== undefined && interrupted === idOf(form);
  interrupted = undefined;
  return was;
}

function clearHints() {
  for (const hint of document.querySelectorAll("[data-hint]")) hint.remove();
}

function tell(near, id) {
  clearHints();
  near.closest("[data-notices]").querySelector("[data-notice]").innerHTML = words(id);
}

function takePlanned(lane) {
  const number = lane.querySelector("input[data-main]");
  number.value = lane.dataset.planned;
  if (!touchOnly) number.focus();
}

function inADialog(event, key) {
  const { target } = event;
  const button = target.closest("dialog").querySelector("button[data-kind]:not([data-kind=answer])");
  if (!button || !key) return;
  if (key === "Enter" && (target === button || !target.matches("button, a"))) {
    event.preventDefault();
    button.focus();
    if (button.dataset.key) tell(button, `for-${button.dataset.kind}`);
  } else if (key === button.dataset.key && !target.matches(TYPED_IN)) {
    event.preventDefault();
    if (!event.repeat) button.click();
  }
}

/** Where Enter has no step to take, it leads to the next lane that has one. */
function leadOn(lane) {
  const due = lanes().filter((each) => each !== lane && each.dataset.lane === "due");
  const next = due.find((each) => kindIn(each) === "answer") ?? due.find((each) => kindIn(each) === "permission");
  if (next && kindIn(lane) !== "permission") goTo(next);
  else if (largeStep(lane)?.dataset.key !== "Enter" && kindIn(lane)) tell(lane, `for-${kindIn(lane)}`);
  else if (due.length && lane.dataset.lane !== "due") goTo(due[0]);
}

function inALane(event, key, lane) {
  const { target } = event;
  const button = largeStep(lane);
  const inNumber = target.matches(".train-number");
  if (inNumber && (key !== "Enter" || target.value)) return;
  event.preventDefault();
  if (event.repeat) return;
  if (key === "Enter" && lane.hasAttribute("data-sending")) return void (ahead = idOf(lane));
  // The key for a permission is never part of a train number, so it is always meant.
  if (key === "+") interrupted = undefined;
  if (interrupted && (key !== "Enter" || wasInterrupted(lane))) return tell(lane, "just-changed");
  if (button?.dataset.key === key && !inNumber) {
    if (inView(button)) button.click();
    else goTo(lane);
  } else if (key === "Enter") leadOn(lane);
  else if (button) tell(lane, `for-${button.dataset.key === "Enter" ? "answer" : button.dataset.kind}`);
}

/** Outside a lane, a key takes the stop's step that has the focus. It never acts on a lane from afar. */
function outsideALane(event, key, lane) {
  event.preventDefault();
  const button = event.target.closest(".stopped")?.querySelector("[data-key]");
  if (event.repeat) return;
  if (!button) return void (event.target.closest(".stopped") || goTo(lane));
  if (button.dataset.key !== key) tell(button, `for-${button.dataset.kind}`);
  else if (inView(button)) button.click();
  else goTo(button.closest(".stopped"));
}

/** Enter and Space work a control that was reached with Tab, but Enter never makes a report. */
function onAControl(event) {
  const { key, target } = event;
  if (!inView(target) && !target.closest(".due-bar, .banners, .bar")) {
    event.preventDefault();
    target.scrollIntoView({ block: "center" });
  } else if (key === "Enter" && target.matches("[data-kind=report]:not([data-asks]):not([data-key=Enter])")) {
    event.preventDefault();
    if (target.dataset.key) tell(target, "for-report");
  }
}

function onACharacter(event, lane) {
  const lettered = lane.querySelector(`[data-key="${event.key.toUpperCase()}"]`);
  const number = lane.querySelector("input.train-number");
  if (number) number.focus();
  else if (/\d/.test(event.key)) interrupted = idOf(lane);
  else if (!lettered || event.repeat) return;
  else if (inView(lettered) && (laneInUse() || event.target === document.body)) lettered.click();
  else goTo(lane);
}

addEventListener("keydown", (event) => {
  const { key, target } = event;
  byKey = true;
  if (event.repeat && (key === "Enter" || key === " ") && !target.matches("textarea")) return event.preventDefault();
  if (event.altKey || event.ctrlKey || event.metaKey || target.closest(".menu")) return;
  if (target.closest("dialog")) return inADialog(event, KEYS[key]);
  const lane = laneInUse() ?? lanes().find((each) => idOf(each) === lastLane);
  const control = target.matches("button, a, summary");

  if (key === "Escape") interrupted = undefined;
  else if (control && (key === " " || (key === "Enter" && !target.matches("[data-main].main")))) onAControl(event);
  else if (!lane || (target.matches(TYPED_IN) && !laneInUse())) return;
  else if (KEYS[key] && (laneInUse() || target === document.body)) inALane(event, KEYS[key], lane);
  else if (KEYS[key] && (key !== "Enter" || target.matches(".stopped"))) outsideALane(event, KEYS[key], lane);
  else if (key === "ArrowDown" && lane.dataset.planned && target.matches(".train-number")) {
    event.preventDefault();
    takePlanned(lane);
  } else if ((key === "ArrowLeft" || key === "ArrowRight") && !busyTyping()) {
    const all = lanes();
    const next = all[(all.indexOf(lane) + (key === "ArrowRight" ? 1 : all.length - 1)) % all.length];
    interrupted = undefined;
    chosen = idOf(next);
    focus(next);
    reveal(next);
  } else if (/^[\p{L}\d]$/u.test(key) && !target.matches(TYPED_IN)) onACharacter(event, lane);
});

addEventListener("pointerdown", ({ target }) => {
  byKey = false;
  chosen = idOf(target.closest("[data-lane]"));
});
addEventListener("click", ({ target }) => target.closest("[data-takes-planned]") && takePlanned(target.closest("[data-lane]")));
addEventListener("focusin", () => (lastLane = idOf(laneInUse()) ?? lastLane));
addEventListener("input", () => (interrupted = undefined));

document.addEventListener("redrawing", () => {
  // The user may be about to give the permission that is shown, whoever takes it away.
  if (laneInUse()?.dataset.lane === "due" && kindIn(laneInUse()) === "permission") lastKind = "permission";
  const typed = lanes().find((lane) => lane.querySelector(".train-number")?.value);
  typingIn = document.body.hasAttribute("aria-busy") ? undefined : idOf(typed);
});
document.addEventListener("redrawn", () => {
  const lane = typingIn && document.getElementById(typingIn);
  if (lane && !lane.querySelector(".train-number")) interrupted = typingIn;
  follow();
});
