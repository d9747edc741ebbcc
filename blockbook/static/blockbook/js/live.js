// Keeps the page up to date from the browser's shared stream, and shows when the connection is lost.
//
// The page counts as live only while the stream delivers and the page has been redrawn since the
// last loss. Events on `document`: "entry" for each new entry, "redrawing" and "redrawn".
import { setClock } from "./clock.js";
import { heldHeader, update } from "./regions.js";
import { ask, fetchText } from "./requests.js";
import { subscribe } from "./shared_stream.js";

const SILENCE_MS = 12_000; // The server sends an event every five seconds.
const STALE_MS = 3_000; // A tab that was frozen is handed old readings of the clock when it wakes.
const RETRY_MS = 1_500;
const THROTTLE_MS = 1_000; // Redraws that nobody is waiting for are throttled to this interval.
const GIVE_WAY_MS = 250; // They also wait one to four times this long, so that the desks concerned go first.
const OWN_MS = 100; // The post that made an entry lets its neighbour go first. A press redraws its page anyway.
const AFRESH_MS = 300_000; // This often, a desk has all its parts rendered, whatever the server thinks changed.

const { body } = document;
const dispatch = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
let hearing = null; // This is a new object for each unbroken stretch of the stream.
let lastEventAt = Date.now();
let running, next, pulse, throttled, own, retry;
let fetchedAt = -Infinity;
let afreshAt = performance.now();
let awaited = false; // An entry that concerns this page is yet to be fetched.

// Fetching and drawing

/** The user is signed out or has lost access. Reloading shows which, but would hide a failed stop. */
function leave() {
  if (!body.hasAttribute("data-not-stopped")) return location.reload();
  document.getElementById("signed-out").hidden = false;
  showLost();
}

async function fetchAndDraw() {
  const heard = hearing;
  // This fetch makes those that are pending unnecessary.
  clearTimeout(throttled);
  clearTimeout(own);
  throttled = own = null;
  fetchedAt = performance.now();
  // The server may have been upgraded while the link was lost.
  const afresh = body.dataset.link === "lost" || (!awaited && fetchedAt - afreshAt > AFRESH_MS);
  if (afresh) afreshAt = fetchedAt;
  awaited = false;
  try {
    const { response, text } = await ask(location.href, { headers: heldHeader(afresh) });
    if (response.redirected || [403, 404].includes(response.status)) return leave();
    if (!response.ok) throw new Error(response.statusText);
    dispatch("redrawing");
    update(response, text);
    if (heard && heard === hearing) body.dataset.link = "live";
    document.getElementById("signed-out").hidden = true;
    dispatch("redrawn");
  } catch {
    // A stream that still delivers is tried again soon. A lost one asks when it is back.
    body.dataset.link = "lost";
    clearTimeout(retry);
    retry = setTimeout(() => hearing && refresh(), RETRY_MS);
  }
}

/** Resolves once the page shows a state that is no older than this call. */
export function refresh() {
  if (!running) return (running = fetchAndDraw().finally(() => (running = null)));
  return (next ??= running.then(() => ((next = null), refresh())));
}

function refreshThrottled() {
  const givingWay = postsShown().length ? GIVE_WAY_MS * (1 + 3 * Math.random()) : 0;
  throttled ??= setTimeout(refresh, Math.max(givingWay, fetchedAt + THROTTLE_MS - performance.now()));
}

/** The list is empty on a dashboard, which shows the whole line. */
const postsShown = () => [...document.querySelectorAll("[data-post].desk")].map((desk) => desk.dataset.post);

/** The list of next trains shows where each was last reported, however far away. */
function expects(train) {
  const boards = [...document.querySelectorAll('.desk [id$="--next"]')];
  return train && boards.some((board) => board.textContent.toUpperCase().includes(train));
}

function follow({ post, section, at, near, train, alerts }) {
  const posts = postsShown();
  const shows = (some) => posts.some((each) => some?.includes(each));
  // An ordinary step on a section seldom alters anything at the posts beyond its ends.
  const ordinary = section && !alerts;
  if (shows(ordinary ? [post, ...at] : near) || (alerts && !(posts.length && near))) {
    awaited = true;
    // A timer is slow in a hidden tab.
    if (ordinary && !document.hidden && !shows(at.filter((each) => each !== post))) own ??= setTimeout(refresh, OWN_MS);
    else refresh();
  } else if (!posts.length || !near || shows(near) || expects(train)) refreshThrottled();
}

// Listening

let announced = Number(body.dataset.seq); // Every entry up to this one has been announced.
let newest = announced;
let catchingUp = false;

function announce(news) {
  if (news.seq <= announced) return;
  announced = news.seq;
  dispatch("entry", news);
}

/** Announces the entries that this tab did not hear, so that a call made meanwhile still rings. */
async function catchUp(seq) {
  newest = Math.max(newest, seq);
  if (catchingUp || newest <= announced) return;
  catchingUp = true;
  refresh();
  try {
    while (announced < newest) {
      const wanted = newest;
      JSON.parse(await fetchText(`${body.dataset.stream}?missed=${announced}`)).forEach(announce);
      announced = Math.max(announced, wanted);
    }
  } catch {
    // The next reading of the clock shows the same gap.
  } finally {
    catchingUp = false;
  }
}

function showLost() {
  hearing = null;
  body.dataset.link = "lost";
}

function onClock(reading) {
  if (reading.person !== body.dataset.person) return location.reload();
  // The line was deleted while this tab slept, and another one has its id now.
  if (reading.stamp !== body.dataset.stamp) return location.reload();
  lastEventAt = Date.now();
  setClock(reading);
  if (!hearing) {
    hearing = {};
    refresh();
  } else if (reading.pulse !== pulse) {
    // The counter signals a change that is not an entry, such as an alert. Every desk hears it at
    // once, so they spread their requests. A timer is slow in a hidden tab, and an alert must not be.
    if (!postsShown().length) refreshThrottled();
    else if (document.hidden) refresh();
    else setTimeout(refresh, Math.random() * 2 * GIVE_WAY_MS);
  }
  pulse = reading.pulse;
  catchUp(reading.seq);
}

function onEntry(news) {
  if (news.seq > announced + 1) catchUp(news.seq);
  else announce(news);
  follow(news);
}

const reconnect = subscribe(body.dataset.stream, body.dataset.lineId, (kind, data, sentAt) => {
  if (kind === "entry") onEntry(data);
  else if (kind === "clock") Date.now() - sentAt < STALE_MS && onClock(data);
  else {
    showLost();
    // The page's own address tells a server that is away from a sign-in that has ended.
    if (sentAt && navigator.onLine) refresh();
  }
});

/** Also detects that the device slept, after which a dead stream can still look open. */
export function isLive() {
  if (Math.abs(Date.now() - lastEventAt) > SILENCE_MS) {
    const wasHearing = hearing;
    lastEventAt = Date.now();
    showLost();
    if (wasHearing) reconnect();
    else refresh();
  }
  return body.dataset.link === "live";
}

setInterval(isLive, 1000);
document.addEventListener("visibilitychange", isLive);
addEventListener("offline", showLost);
