// Keeps the page true to the server, over one event stream, and says so when it cannot.
//
// The page is live only while the stream is being heard and the page has been drawn since it
// opened. Events on `document`: "entry" for each new entry, "redrawing" and "redrawn".
import { setClock } from "./clock.js";
import { redraw } from "./regions.js";

const SILENCE_MS = 12_000; // The server speaks every five seconds.
const RETRY_MS = 1_500;
const PACE_MS = 1_000; // Between redraws for what nobody is waiting to answer.

const { body } = document;
const announce = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
let source, retry, heardAt, running, next, pulse, paced;
let fetchedAt = -Infinity;

async function fetchAndDraw() {
  const listening = source?.readyState === EventSource.OPEN && source;
  // This fetch brings whatever a paced one was waiting for.
  clearTimeout(paced);
  paced = null;
  fetchedAt = performance.now();
  try {
    const response = await fetch(location.href, { signal: AbortSignal.timeout(SILENCE_MS) });
    // Signed out, or no longer allowed: the server's own page says which.
    if (response.redirected || [403, 404].includes(response.status)) return location.reload();
    if (!response.ok) throw new Error(response.statusText);
    const html = await response.text();
    announce("redrawing");
    redraw(html);
    if (listening && listening === source) body.dataset.link = "live";
    announce("redrawn");
  } catch {
    lose();
  }
}

/** Resolves once the page shows a state that is no older than this call. */
export function refresh() {
  if (!running) return (running = fetchAndDraw().finally(() => (running = null)));
  return (next ??= running.then(() => ((next = null), refresh())));
}

function refreshAtPace() {
  paced ??= setTimeout(refresh, fetchedAt + PACE_MS - performance.now());
}

/** A dashboard has none: it shows the whole line. */
const postsShown = () => [...document.querySelectorAll("[data-post].desk")].map((desk) => desk.dataset.post);

/** The next trains are shown with where they were last reported, however far away. */
function expects(train) {
  const boards = [...document.querySelectorAll('.desk [id$="--next"]')];
  return train && boards.some((board) => board.textContent.toUpperCase().includes(train));
}

function follow({ near, train }) {
  const posts = postsShown();
  if (posts.some((post) => near?.includes(post))) refresh();
  else if (!posts.length || !near || expects(train)) refreshAtPace();
}

function lose() {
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
  heardAt = Date.now();
  source.onopen = refresh;
  source.onerror = () => {
    lose();
    if (navigator.onLine) refresh();
  };
  source.addEventListener("clock", ({ data }) => {
    heardAt = Date.now();
    const reading = JSON.parse(data);
    setClock(reading);
    // Something has changed that is no entry: an alert, say.
    if (reading.pulse !== (pulse ?? reading.pulse)) (postsShown().length ? refresh : refreshAtPace)();
    pulse = reading.pulse;
  });
  source.onmessage = ({ data }) => {
    const news = JSON.parse(data);
    announce("entry", news);
    follow(news);
  };
}

/** Also notices a sleep, after which a stream can look open and be dead. */
export function isLive() {
  if (source && Math.abs(Date.now() - heardAt) > SILENCE_MS) lose();
  return body.dataset.link === "live";
}

setInterval(isLive, 1000);
document.addEventListener("visibilitychange", () => document.hidden || isLive() || connect());
addEventListener("pageshow", ({ persisted }) => persisted && (lose(), connect()));
addEventListener("pagehide", () => source?.close());
addEventListener("offline", lose);
addEventListener("online", connect);
connect();
