// Keeps the dashboard of all lines true by asking. While nothing changes, the answer is empty.
import { redraw } from "./regions.js";

const EVERY_MS = 2_000;
const PATIENCE_MS = 10_000;
let version = "";

async function look() {
  try {
    const response = await fetch(location.href, {
      headers: { "Blockbook-Version": version },
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    if (response.redirected) return location.reload(); // Signed out.
    if (!response.ok) throw new Error(response.statusText);
    if (response.status !== 204) {
      redraw(await response.text());
      version = response.headers.get("Blockbook-Version");
    }
    document.body.dataset.link = "live";
  } catch {
    document.body.dataset.link = "lost";
  }
  setTimeout(look, EVERY_MS);
}
look();
