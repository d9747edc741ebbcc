import "./bar.js";
import { ring } from "./bell.js";
import "./board.js";
import "./entering.js";
import { isLive, refresh } from "./live.js";

document.addEventListener("entry", ({ detail: { section, rings, at } }) => {
  const hears = (desk) => desk && !desk.querySelector(`[data-section="${section}"] [data-dead-bell]`);
  if (rings && at.some((post) => hears(document.querySelector(`.desk[data-post="${post}"]`)))) ring(rings);
  // Clear refusal notices, because the state that they describe has changed.
  if (rings) for (const notice of document.querySelectorAll(`[data-section="${section}"] [data-notice]`)) notice.textContent = "";
});

const oneGo = document.getElementById("one-go");
oneGo?.addEventListener("change", ({ target }) => {
  document.cookie = `one_go=${target.checked ? "on" : "off"}; path=/; max-age=31536000; samesite=lax`;
  refresh();
});
// On a slow network the box may have been ticked before this script had loaded.
if (oneGo && oneGo.checked !== oneGo.defaultChecked) oneGo.dispatchEvent(new Event("change"));

// Refresh regularly, because some of the desk's text depends on elapsed time.
setInterval(() => isLive() && refresh(), 30_000);
