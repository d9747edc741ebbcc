// Sends a form's operation to the server, at most once however often it is tried.
const TIMEOUT_MS = 10_000;

const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
const unanswered = new Map(); // A request that may have arrived reuses its idempotency key.

/** Resolves to the text at this address, such as a dialog's HTML. Rejects if there is no answer. */
export async function fetchText(address) {
  const response = await fetch(address, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok || response.redirected) throw new Error(response.statusText);
  return response.text();
}

/** Resolves to "" once it is entered, or to a notice that says why not. Rejects if nobody knows. */
export async function send(action, fields) {
  const request = `${action}?${fields}`;
  const inDoubt = unanswered.has(request);
  if (!inDoubt) unanswered.set(request, newKey());
  const response = await fetch(action, {
    method: "POST",
    body: fields,
    headers: { "X-CSRFToken": document.body.dataset.csrf, "Idempotency-Key": unanswered.get(request) },
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const notMade = response.headers.get("Entry-Made") === "no";
  if (notMade && inDoubt) throw new Error("Not by this press, but perhaps by the one before.");
  if (response.status < 500 || notMade) unanswered.delete(request);
  if (response.status === 204) return "";
  const notice = await response.text();
  if (!notice.trimStart().startsWith("<div")) throw new Error(response.statusText);
  return notice;
}
