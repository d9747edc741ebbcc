// Replaces the regions whose HTML has changed, and keeps what was typed.
const drawn = new Map();
for (const region of document.querySelectorAll("[data-region]")) drawn.set(region.id, region.innerHTML);

const TYPED = "input:not([type=hidden], [type=checkbox]), textarea";

/** A list keeps the rows that it already shows, which spares the browser laying them out again. */
function keepRows(list, fresh) {
  const unused = [...list.children];
  const wanted = [...fresh.children].map((row) => {
    const at = unused.findIndex((old) => old.isEqualNode(row));
    return at < 0 ? row : unused.splice(at, 1)[0];
  });
  for (const row of unused) row.remove();
  wanted.forEach((row, at) => row === list.children[at] || list.insertBefore(row, list.children[at] ?? null));
}

function swap(region, fresh) {
  const typed = new Map([...region.querySelectorAll(TYPED)].map((field) => [field.name, field.value]));
  const opened = [...region.querySelectorAll("details[open]")].map((details) => details.id);
  const focused = region.contains(document.activeElement) ? document.activeElement : null;
  const home = focused?.closest("[tabindex][id]")?.id;

  if (region.matches("[data-rows]") && fresh.children.length) keepRows(region, fresh);
  else region.replaceChildren(...fresh.childNodes);
  // A place such as a stop keeps the focus, so that the next key does not fall to a lane.
  if (home) document.getElementById(home)?.focus({ preventScroll: true });
  for (const field of region.querySelectorAll(TYPED)) field.value = typed.get(field.name) ?? field.value;
  for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
  // The focus returns only to a control that still does the same thing.
  const same = (control) =>
    control.name === focused.name && (control.matches(TYPED) || control.value === focused.value);
  if (focused?.name) [...region.querySelectorAll("button, input, textarea")].find(same)?.focus({ preventScroll: true });
}

function regionsIn(html) {
  const holder = document.createElement("template");
  holder.innerHTML = html;
  return [...holder.content.querySelectorAll("[data-region]")];
}

function draw(regions) {
  for (const region of regions) {
    const { id, innerHTML } = region;
    if (drawn.get(id) !== innerHTML) swap(document.getElementById(id), region);
    drawn.set(id, innerHTML);
  }
}

/** Draws from a whole page. */
export function redraw(html) {
  const regions = regionsIn(html);
  if (regions.map((region) => region.id).join() !== [...drawn.keys()].join()) return location.reload();
  draw(regions);
}

// A desk has a receipt for each of its parts, and is sent only those that changed (desk/parts.py).
const parts = document.getElementById("parts")?.dataset;
const MOST_RECEIPTS = 120; // Proxies limit a header's length. Parts beyond these are always sent.

/** With `afresh`, the server renders every part, also those whose inputs seem unchanged. */
export function heldHeader(afresh) {
  if (!parts) return {};
  const held = parts.held.split(" ").slice(0, MOST_RECEIPTS).join(" ");
  return { "Blockbook-Held": afresh ? held.replace(/\w+:/g, ":") : held };
}

/** Draws the answer to a request that had `heldHeader`. */
export function update(response, text) {
  if (!response.headers.get("Content-Type").includes("json")) return parts ? location.reload() : redraw(text);
  const { outline, held, html } = JSON.parse(text);
  const regions = regionsIn(html);
  if (outline !== parts.outline || !regions.every(({ id }) => drawn.has(id))) return location.reload();
  parts.held = ":"; // If drawing fails halfway, the page can vouch for nothing.
  draw(regions);
  parts.held = held;
}
