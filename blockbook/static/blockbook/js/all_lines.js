// Polls for the dashboard of all lines. The response is empty while nothing changes.
import { redraw } from "./regions.js";
import { ask } from "./requests.js";

const POLL_MS = 2_000;
let version = "";

async function poll() {
  try {
    const { response, text } = await ask(location.href, { headers: { "Blockbook-Version": version } });
    if (response.redirected) return location.reload(); // The user was signed out.
    if (!response.ok) throw new Error(response.statusText);
    if (response.status !== 204) {
      redraw(text);
      version = response.headers.get("Blockbook-Version");
    }
    document.body.dataset.link = "live";
  } catch {
    document.body.dataset.link = "lost";
  }
  setTimeout(poll, POLL_MS);
}
poll();

// A hidden tab polls seldom or never, so what it shows on coming back may be old.
document.addEventListener("visibilitychange", () => (document.body.dataset.link = "connecting"));
