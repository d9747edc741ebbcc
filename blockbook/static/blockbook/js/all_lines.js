// Polls for the dashboard of all lines. The response is empty while nothing changes.
import { redraw } from "./regions.js";

const POLL_MS = 2_000;
const TIMEOUT_MS = 10_000;
let version = "";

async function poll() {
  try {
    const response = await fetch(location.href, {
      headers: { "Blockbook-Version": version },
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (response.redirected) return location.reload(); // The user was signed out.
    if (!response.ok) throw new Error(response.statusText);
    if (response.status !== 204) {
      redraw(await response.text());
      version = response.headers.get("Blockbook-Version");
    }
    document.body.dataset.link = "live";
  } catch {
    document.body.dataset.link = "lost";
  }
  setTimeout(poll, POLL_MS);
}
poll();
