// Keeps each stop until the server has confirmed it, also across a reload, and shows those it has not.
const SLOW_MS = 2_000;
const PLAIN_STOP = '[{"op": "stop_traffic", "reason": "other"}]';
const KEPT = "unconfirmedStops";

const { body } = document;
const banner = document.getElementById("not-stopped");
const stops = new Map(restore().map(([place, stop]) => [place, { ...stop, failed: true, sending: false }]));

function restore() {
  try {
    return JSON.parse(sessionStorage.getItem(KEPT)) ?? [];
  } catch {
    return [];
  }
}

export const isStop = (fields) => /"op":\s*"stop_traffic"/.test(fields.get("steps") ?? "");
export const failedStops = () => [...stops.values()].filter((stop) => stop.failed);
const placeOf = (section) => `${body.dataset.lineId}/${section}`;

function show() {
  try {
    sessionStorage.setItem(KEPT, JSON.stringify([...stops]));
  } catch {
    // The banner matters more than surviving a reload.
  }
  if (!banner) return;
  const failed = failedStops();
  banner.hidden = !failed.length;
  body.toggleAttribute("data-not-stopped", failed.length > 0);
  const words = failed.map(({ name, why }) => (why ? `${name}: ${why}` : name));
  banner.querySelector("[data-places]").textContent = words.join(" · ");
  if (failed.length) banner.dataset.alarm = `!${Math.max(...failed.map((stop) => stop.pressedAt))}`;
  else delete banner.dataset.alarm;
  document.dispatchEvent(new CustomEvent("alarms"));
}

export function forgetFailedStops() {
  for (const [place, stop] of stops) if (stop.failed) stops.delete(place);
  show();
}

/** Passes on the outcome of `send`. */
export async function watchStop(action, fields, outcome) {
  const section = fields.get("section") ?? "";
  const earlier = [...stops].find(([, stop]) => stop.action === action && stop.section === section);
  const place = earlier?.[0] ?? placeOf(section);
  const names = JSON.parse(document.getElementById("section-names").textContent);
  const name = earlier?.[1].name ?? names[section] ?? section;
  const failed = stops.get(place)?.failed || body.dataset.link === "lost";
  const stop = { action, section, name, fields: `${fields}`, pressedAt: Date.now(), failed, sending: true };
  const fail = () => {
    stop.failed = true;
    document.querySelector("dialog[open]")?.close(); // It would cover the banner.
    show();
  };
  stops.set(place, stop);
  show();
  const slow = setTimeout(fail, SLOW_MS);
  try {
    const notice = await outcome;
    if (notice) {
      stop.why = new DOMParser().parseFromString(notice, "text/html").body.textContent.trim();
      // What was typed may be the obstacle, so the next try goes without it.
      stop.fields = `${new URLSearchParams({ section, steps: PLAIN_STOP })}`;
      fail();
    } else stops.delete(place);
    return notice;
  } catch (error) {
    fail();
    throw error;
  } finally {
    clearTimeout(slow);
    stop.sending = false;
    show();
  }
}

// The stop may have arrived after all, or somebody else may have stopped that section.
document.addEventListener("redrawn", () => {
  if (!stops.size || body.dataset.link !== "live") return;
  for (const alarm of document.querySelectorAll("[data-alarm*=':']")) {
    const place = placeOf(alarm.dataset.alarm.split(":")[0]);
    if (!stops.get(place)?.sending) stops.delete(place);
  }
  show();
});
show();
