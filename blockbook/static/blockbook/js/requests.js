// Sends a form's operation to the server, at most once however often it is tried.
import { isStop, watchStop } from "./failed_stops.js";

const TIMEOUT_MS = 10_000;
const PERSON = "Blockbook-Person";

const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
const unanswered = new Map(); // A request that may have arrived reuses its idempotency key.

/** Signing in, in any tab, replaces the token that this page was drawn with. */
export function csrfToken() {
  const { csrf, csrfCookie } = document.body.dataset;
  const cookies = document.cookie.split("; ").map((cookie) => cookie.split("="));
  return cookies.find(([name]) => name === csrfCookie)?.[1] ?? csrf;
}

addEventListener("submit", ({ target: form }) => {
  const field = form.querySelector("[name=csrfmiddlewaretoken]");
  if (field) field.value = csrfToken() ?? field.value;
}, true);

/**
 * Resolves to a response and its text, or rejects if they take too long. A page that was drawn for
 * somebody who is no longer signed in is turned away and reloaded, unless `anybody` may ask.
 */
export async function ask(address, { headers = {}, anybody = false, ...options } = {}) {
  const { person } = document.body.dataset;
  if (person && !anybody) headers = { ...headers, [PERSON]: person };
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), TIMEOUT_MS);
  try {
    const response = await fetch(address, { ...options, headers, signal: patience.signal });
    if (response.headers.has(PERSON)) location.reload();
    return { response, text: await response.text() };
  } finally {
    clearTimeout(timer);
  }
}

/** Resolves to the text at this address, such as a dialog's HTML. Rejects if there is no answer. */
export async function fetchText(address) {
  const { response, text } = await ask(address);
  if (!response.ok || response.redirected) throw new Error(response.statusText);
  return text;
}

function post(action, fields, key, anybody = false) {
  const headers = { "X-CSRFToken": csrfToken(), "Idempotency-Key": key };
  return ask(action, { method: "POST", body: fields, headers, anybody });
}

function noticeIn({ response, text }) {
  if (response.status === 204) return "";
  if (!text.trimStart().startsWith("<div")) throw new Error(response.statusText);
  return text;
}

/** Resolves to "" once it is entered, or to a notice that says why not. Rejects if nobody knows. */
export async function send(action, fields) {
  // A stop goes in the name of whoever is signed in now. It never reuses a key, because the
  // receipt of an earlier stop would pass for success after traffic has been resumed.
  if (isStop(fields)) return watchStop(action, fields, post(action, fields, newKey(), true).then(noticeIn));

  const request = `${action}?${fields}`;
  const inDoubt = unanswered.has(request);
  if (!inDoubt) unanswered.set(request, newKey());
  const answer = await post(action, fields, unanswered.get(request));
  const notMade = answer.response.headers.get("Entry-Made") === "no";
  if (notMade && inDoubt) throw new Error("Not by this press, but perhaps by the one before.");
  if (answer.response.status < 500 || notMade) unanswered.delete(request);
  return noticeIn(answer);
}
