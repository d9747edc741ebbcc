// Sends the stop at once, whatever else the page is doing: from its button, Alt+S or the banner.
import { silence } from "./bell.js";
import { failedStops, forgetFailedStops } from "./failed_stops.js";
import { refresh } from "./live.js";
import { isStopKey, noStop } from "./no_stop.js";
import { send } from "./requests.js";

function stopOf(button) {
  const fields = new URLSearchParams(new FormData(button.form));
  fields.set("steps", button.value);
  return { action: button.form.getAttribute("action"), fields };
}

/** `send` raises the banner for each stop that fails. */
async function stopAll(stops) {
  const outcomes = await Promise.allSettled(stops.map(({ action, fields }) => send(action, new URLSearchParams(fields))));
  const allEntered = outcomes.every(({ value }) => value === "");
  if (allEntered) document.querySelector("dialog[open] [data-stop]")?.closest("dialog").close();
  await refresh();
  // The person who stopped traffic does not need the alarm.
  if (allEntered && !failedStops().length) silence();
}

/** Stops every section, because in an emergency nobody should have to check the focus. */
function stopEverything() {
  const stops = [...document.querySelectorAll("button[data-stop]")].map(stopOf).reverse();
  const bySection = new Map(stops.map((stop) => [stop.fields.get("section"), stop]));
  noStop.hidden = bySection.size > 0;
  if (bySection.size) stopAll([...bySection.values()]);
  else document.querySelector("dialog[open]")?.close();
}

addEventListener("submit", (event) => {
  const button = event.submitter ?? event.target.querySelector("button");
  if (!button?.matches("[data-stop]")) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  stopAll([stopOf(button)]);
}, true);

addEventListener("keydown", (event) => {
  if (!isStopKey(event)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  if (!event.repeat) stopEverything();
}, true);

// An open dialog makes the page behind it inert, but the bar's stop can still be seen and must work.
addEventListener("pointerup", ({ clientX: x, clientY: y }) => {
  const dialog = document.querySelector("dialog[open]");
  const isUnder = (element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    return x > left && x < right && y > top && y < bottom;
  };
  if (!dialog || isUnder(dialog) || ![...document.querySelectorAll(".due-bar .stop")].some(isUnder)) return;
  dialog.close();
  stopEverything();
}, true);

document.getElementById("stop-again").addEventListener("click", () => stopAll(failedStops()));
document.getElementById("stop-forget").addEventListener("click", forgetFailedStops);
