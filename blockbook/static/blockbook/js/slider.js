// Moves through the journal without leaving the page, by fetching each entry's own page.
import { fetchText } from "./requests.js";

const slider = document.getElementById("slider");
const lost = document.getElementById("slider-lost");
let shown = slider.value;
let fetching = false;

async function show(seq) {
  const address = `${slider.form.action}${seq}/`;
  const page = new DOMParser().parseFromString(await fetchText(address), "text/html");
  for (const part of document.querySelectorAll("[data-follows]")) {
    part.replaceWith(page.getElementById(part.id));
  }
  document.title = page.title;
  const says = document.querySelector(".moment-says")?.textContent ?? "";
  slider.setAttribute("aria-valuetext", `${document.getElementById("entry-name").textContent} ${says}`);
  shown = seq;
}

// Sends one request at a time, for the current position, so that dragging builds no queue.
async function follow() {
  if (fetching) return;
  fetching = true;
  try {
    while (shown !== slider.value) await show(slider.value);
    lost.hidden = true;
  } catch {
    lost.hidden = false;
  } finally {
    fetching = false;
  }
  history.replaceState(null, "", `${slider.form.action}${shown}/`);
}

slider.addEventListener("input", follow);
document.getElementById("slider-show").hidden = true;
