// Works the bar of all that is due, and shows a waiting call in the tab's title.
import { goTo } from "./keys.js";
import { isLive, refresh } from "./live.js";

const bar = document.querySelector(".due-bar");
const title = document.title;
const HALF_A_DAY = 43_200;

function showCalls() {
  const calls = [...bar.querySelectorAll("[data-call]")].map((item) => item.dataset.call.trim());
  document.title = calls.length ? `(${calls.length}) ${calls[0]} · ${title}` : title;
}

/** In training, no entry tells the page that a train has come, so it looks again at that time. */
function watchForTrains() {
  const seconds = (time) => time.split(":").reduce((sum, part) => sum * 60 + Number(part), 0);
  const now = seconds(document.getElementById("clock").textContent);
  const hasPassed = ({ dataset }) => (now - seconds(dataset.expected) + 2 * HALF_A_DAY) % (2 * HALF_A_DAY) < HALF_A_DAY;
  if ([...document.querySelectorAll("[data-expected]")].some(hasPassed) && isLive()) refresh();
}

if (bar) {
  bar.addEventListener("click", (event) => {
    const item = event.target.closest("[data-leads]");
    const place = item && document.getElementById(item.getAttribute("href").slice(1));
    if (place) {
      event.preventDefault();
      item.blur();
      goTo(place);
    }
    if (event.target.closest("[data-stop-all]")) for (const button of bar.querySelectorAll("[data-stop]")) button.click();
  });
  // The page ends above the bar, however many rows that has.
  new ResizeObserver(() => document.documentElement.style.setProperty("--bar-height", `${bar.offsetHeight}px`)).observe(bar);
  document.addEventListener("redrawn", showCalls);
  showCalls();
  setInterval(watchForTrains, 1000);
}
