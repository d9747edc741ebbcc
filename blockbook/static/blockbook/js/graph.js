// Zooms and pans the graph. Its coordinates are percentages, so zooming only makes the sheet wider.
// The view is kept as times, because a redraw replaces the sheet and may add hours at either end.
import { listenForGestures } from "./graph_gestures.js";
import { arrangeLabels } from "./graph_labels.js";

const HOUR_MS = 3_600_000;
const LEAST_HOURS = 0.5;
const OPENING_HOUR_PX = 220;
const LEAST_HOUR_PX = 44;
const NOW_AT = 0.5; // While the view follows, now stands this far across it.
const STEP = 1.5;
const SETTLE_MS = 80;
const KEYS = { ArrowLeft: "earlier", ArrowRight: "later", "+": "in", "=": "in", "-": "out", 0: "day", n: "now" };

const graph = document.querySelector(".graph");
const controls = document.querySelector(".graph-controls");
const view = { from: 0, hours: null, following: true }; // `hours` is null until the reader zooms.
let shown = null; // This is the view as it was last drawn, within the bounds of the sheet.
let settling;

const clamp = (least, value, most) => Math.max(least, Math.min(value, most));

function label() {
  if (shown) arrangeLabels(shown.sheet, graph.scrollLeft, graph.scrollLeft + shown.width);
}

function labelSoon() {
  clearTimeout(settling);
  settling = setTimeout(label, SETTLE_MS);
}

function showControls() {
  if (!controls) return;
  controls.hidden = !shown;
  const button = controls.querySelector("[data-view=now]");
  button.hidden = !shown || shown.now === null;
  button.setAttribute("aria-pressed", view.following);
}

function show() {
  const sheet = graph.querySelector(".graph-sheet");
  graph.classList.toggle("zoomable", Boolean(sheet));
  shown = null;
  if (sheet) {
    const start = Date.parse(sheet.dataset.start) / HOUR_MS;
    const all = Number(sheet.dataset.hours);
    const now = "now" in sheet.dataset ? start + (sheet.dataset.now * all) / 100 : null;
    const left = graph.querySelector(".graph-posts").getBoundingClientRect().width;
    const width = Math.max(1, Math.floor(graph.clientWidth - left));
    const opening = now === null ? width / LEAST_HOUR_PX : clamp(1.5, width / OPENING_HOUR_PX, 4);
    const hours = clamp(LEAST_HOURS, view.hours ?? opening, all);
    const wanted = view.following && now !== null ? now - hours * NOW_AT : view.from;
    const from = clamp(start, wanted, start + all - hours);
    const scale = width / hours;
    graph.style.setProperty("--sheet-width", `${all * scale}px`);
    graph.classList.toggle("near", scale >= 100);
    graph.classList.toggle("close", scale >= 400);
    graph.scrollLeft = (from - start) * scale;
    shown = { sheet, start, all, now, left, width, hours, from, scale, scrolled: graph.scrollLeft };
  }
  showControls();
}

/** The server can only guess how wide the names are. */
function trimNames() {
  const names = graph.querySelector(".graph-posts");
  if (!names) return;
  const widths = [...names.querySelectorAll("text")].map((text) => text.getBBox().width);
  names.style.width = `${Math.ceil(Math.max(0, ...widths)) + 12}px`;
}

/** A scroll is reported a frame late, so this also runs before anything that starts from the view. */
function noteScroll() {
  if (!shown?.sheet.isConnected || Math.abs(graph.scrollLeft - shown.scrolled) < 1) return;
  shown.scrolled = graph.scrollLeft;
  shown.from = view.from = shown.start + graph.scrollLeft / shown.scale;
  view.following = false;
  showControls();
  labelSoon();
}

function zoom(factor, share) {
  view.hours = clamp(LEAST_HOURS, shown.hours / factor, shown.all);
  view.from = shown.from + (shown.hours - view.hours) * share;
}

function pan(share) {
  Object.assign(view, { from: shown.from + shown.hours * share, following: false });
}

const COMMANDS = {
  earlier: () => pan(-1 / 3),
  later: () => pan(1 / 3),
  in: () => zoom(STEP, 0.5),
  out: () => zoom(1 / STEP, 0.5),
  day: () => (view.hours = Infinity),
  now() {
    // From the whole day, following alone would change nothing.
    if (shown.hours === shown.all) view.hours = null;
    view.following = true;
  },
};

function obey(command) {
  if (!shown) return;
  noteScroll();
  COMMANDS[command]();
  show();
  label();
}

function zoomAt(factor, x) {
  if (!shown) return;
  noteScroll();
  zoom(factor, clamp(0, (x - graph.getBoundingClientRect().x - shown.left) / shown.width, 1));
  view.following = false;
  show();
  label();
}

function drawAfresh() {
  trimNames();
  show();
  label();
}

if (graph) {
  graph.tabIndex = 0;
  // A resize can scroll the graph, and that is not the reader's doing.
  graph.addEventListener("scroll", () => shown && Math.floor(graph.clientWidth - shown.left) === shown.width && noteScroll());
  graph.closest("section, main").addEventListener("keydown", (event) => {
    const command = KEYS[event.key];
    if (!command || event.ctrlKey || event.metaKey || event.altKey || !event.target.closest(".graph, .graph-controls")) return;
    event.preventDefault();
    event.stopPropagation();
    obey(command);
  });
  controls?.addEventListener("click", ({ target }) => target.dataset.view && obey(target.dataset.view));
  listenForGestures(graph, zoomAt);
  document.addEventListener("redrawing", noteScroll);
  new MutationObserver(drawAfresh).observe(graph, { childList: true });
  new ResizeObserver(() => requestAnimationFrame(drawAfresh)).observe(graph);
  drawAfresh();
}
