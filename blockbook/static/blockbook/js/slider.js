// Moves through the journal without leaving the page, by fetching each entry's own page.
const slider = document.getElementById("slider");
const lost = document.getElementById("slider-lost");
let shown = slider.value;
let fetching = false;

async function show(seq) {
  const address = `${slider.form.action}${seq}/`;
  const response = await fetch(address, { redirect: "error", signal: AbortSignal.timeout(20000) });
  if (!response.ok) throw new Error(response.statusText);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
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
