// Handles the keyboard. One lane has the focus, and Enter submits its step as in any form.
import { holdForTyping, hold } from "./hold.js";

const lanes = () => [...document.querySelectorAll("[data-lane]")];
const laneInUse = () => document.activeElement.closest("[data-lane]");
const busyTyping = () => document.activeElement.matches("input:not([type=checkbox])") && document.activeElement.value;
const touchOnly = matchMedia("(hover: none)").matches;
let lastLane;

function focus(lane, options) {
  const main = lane?.querySelector("[data-main]");
  // On a phone, focusing an input would open the on-screen keyboard.
  if (!(touchOnly && main?.matches("input"))) main?.focus(options);
}

/** Keeps the focus on a lane while a step is due there, and otherwise moves it to one where it is. */
export function follow() {
  const nothingFocused = document.activeElement === document.body;
  if (document.querySelector("dialog[open]") || busyTyping()) return;
  if (!nothingFocused && !document.activeElement.matches("[data-main]")) return;
  const last = document.getElementById(lastLane);
  const first = (state) => lanes().find((lane) => lane.dataset.lane === state);
  const lane = last?.dataset.lane === "due" ? last : (first("due") ?? last ?? first("open") ?? lanes()[0]);
  if (lane && last && lane !== last) hold(lane);
  if (lane !== laneInUse()) focus(lane, { preventScroll: true });
}

/** Stops every section, because in an emergency nobody should have to check the focus. */
function stopEverything() {
  const buttons = [...document.querySelectorAll(".panel header [data-stop]")];
  const bySection = new Map(buttons.reverse().map((button) => [button.form.elements.section.value, button]));
  for (const button of bySection.values()) button.click();
}

addEventListener("focusin", () => (lastLane = laneInUse()?.id ?? lastLane));
document.addEventListener("redrawn", follow);

addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.repeat && (key === "Enter" || key === " ") && !target.matches("textarea")) return event.preventDefault();
  const lane = laneInUse() ?? document.getElementById(lastLane);

  if (event.altKey && !event.ctrlKey && event.code === "KeyS") {
    event.preventDefault();
    if (!event.repeat) stopEverything();
  }
  if (event.altKey || event.ctrlKey || event.metaKey || target.closest("dialog, .menu")) return;

  if ((key === "ArrowLeft" || key === "ArrowRight") && !busyTyping()) {
    const all = lanes();
    focus(all.at((all.indexOf(lane) + (key === "ArrowRight" ? 1 : -1)) % all.length));
  } else if (/^[\p{L}\d]$/u.test(key) && !target.matches("input, textarea")) {
    const lettered = lane?.querySelector(`[data-key="${key.toUpperCase()}"]`);
    const number = lane?.querySelector("input[data-main]");
    if (lettered && !event.repeat) lettered.click();
    else if (number) number.focus();
    else if (lane) holdForTyping(lane.closest("[data-region]").id);
  }
});
