// Keeps the page up to date over one event stream, and shows when the connection is lost.
//
// The page counts as live only while the stream delivers and the page has been redrawn since it
// opened. Events on `document`: "entry" for each new entry, "redrawing" and "redrawn".
import { setClock } from "./clock.js";
import { redraw } from "./regions.js";

const SILENCE_MS = 12_000; // The server sends an event every five seconds.
const RETRY_MS = 1_500;
const THROTTLE_MS = 1_000; // Redraws that nobody is waiting for are throttled to this interval.

const { body } = document;
const dispatch = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
let source, retry, lastEventAt, running, next, pulse, throttled;
let fetchedAt = -Infinity;

async function fetchAndDraw() {
  const listening = source?.readyState === EventSource.OPEN && source;
  // This fetch makes a pending throttled one unnecessary.
  clearTimeout(throttled);
  throttled = null;
  fetchedAt = performance.now();
  try {
    const response = await fetch(location.href, { signal: AbortSignal.timeout(SILENCE_MS) });
    // The user is signed out or has lost access. Reloading shows which.
    if (response.redirected || [403, 404].includes(response.status)) return location.reload();
    if (!response.ok) throw new Error(response.statusText);
    const html = await response.text();
    dispatch("redrawing");
    redraw(html);
    if (listening && listening === source) body.dataset.link = "live";
    dispatch("redrawn");
  } catch {
    disconnect();
  }
}

/** Resolves once the page shows a state that is no older than this call. */
export function refresh() {
  if (!running) return (running = fetchAndDraw().finally(() => (running = null)));
  return (next ??= running.then(() => ((next = null), refresh())));
}

function refreshThrottled() {
  throttled ??= setTimeout(refresh, fetchedAt + THROTTLE_MS - performance.now());
}

/** The list is empty on a dashboard, which shows the whole line. */
const postsShown = () => [...document.querySelectorAll("[data-post].desk")].map((desk) => desk.dataset.post);

/** The list of next trains shows where each was last reported, however far away. */
function expects(train) {
  const boards = [...document.querySelectorAll('.desk [id$="--next"]')];
  return train && boards.some((board) => board.textContent.toUpperCase().includes(train));
}

function follow({ near, train }) {
  const posts = postsShown();
  if (posts.some((post) => near?.includes(post))) refresh();
  else if (!posts.length || !near || expects(train)) refreshThrottled();
}

function disconnect() {
  source?.close();
  source = null;
  body.dataset.link = "lost";
  retry ??= setTimeout(connect, RETRY_MS);
}

function connect() {
  clearTimeout(retry);
  retry = null;
  source?.close();
  source = new EventSource(body.dataset.stream);
  lastEventAt = Date.now();
  source.onopen = refresh;
  source.onerror = () => {
    disconnect();
    if (navigator.onLine) refresh();
  };
  source.addEventListener("clock", ({ data }) => {
    lastEventAt = Date.now();
    const reading = JSON.parse(data);
    setClock(reading);
    // The counter signals a change that is not an entry, such as an alert.
    if (reading.pulse !== (pulse ?? reading.pulse)) (postsShown().length ? refresh : refreshThrottled)();
    pulse = reading.pulse;
  });
  source.onmessage = ({ data }) => {
    const news = JSON.parse(data);
    dispatch("entry", news);
    follow(news);
  };
}

/** Also detects that the device slept, after which a dead stream can still look open. */
export function isLive() {
  if (source && Math.abs(Date.now() - lastEventAt) > SILENCE_MS) disconnect();
  return body.dataset.link === "live";
}

setInterval(isLive, 1000);
document.addEventListener("visibilitychange", () => document.hidden || isLive() || connect());
addEventListener("pageshow", ({ persisted }) => persisted && (disconnect(), connect()));
addEventListener("pagehide", () => source?.close());
addEventListener("offline", disconnect);
addEventListener("online", connect);
connect();
