// Replaces the regions whose HTML has changed, and keeps what was typed.
const drawn = new Map();
for (const region of document.querySelectorAll("[data-region]")) drawn.set(region.id, region.innerHTML);

const TYPED = "input:not([type=hidden], [type=checkbox]), textarea";

function swap(region, html) {
  const typed = new Map([...region.querySelectorAll(TYPED)].map((field) => [field.name, field.value]));
  const opened = [...region.querySelectorAll("details[open]")].map((details) => details.id);
  const focused = region.contains(document.activeElement) ? document.activeElement : null;

  region.innerHTML = html;
  for (const field of region.querySelectorAll(TYPED)) field.value = typed.get(field.name) ?? field.value;
  for (const id of opened) document.getElementById(id)?.setAttribute("open", "");
  // The focus returns only to a control that still does the same thing.
  const same = (control) =>
    control.name === focused.name && (control.matches(TYPED) || control.value === focused.value);
  if (focused?.name) [...region.querySelectorAll("button, input, textarea")].find(same)?.focus({ preventScroll: true });
}

export function redraw(html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  const regions = [...page.querySelectorAll("[data-region]")];
  if (regions.map((region) => region.id).join() !== [...drawn.keys()].join()) return location.reload();
  for (const { id, innerHTML } of regions) {
    if (drawn.get(id) !== innerHTML) swap(document.getElementById(id), innerHTML);
    drawn.set(id, innerHTML);
  }
}
