// Moves the posts and stretches of each diagram to their cells of one grid, and fits it to the screen.
// The server chooses the cells, but the content policy lets only a script put them in a style.
const PHONE = matchMedia("(max-width: 38rem)");
const LEAST_SIZE_PX = 11;
const KEY_REM = 3.4; // The key and the edge of the card come below the diagram.

const numbers = (text) => text.split(" ").map(Number);

// A column has two tracks: the bars, and the gap after them. A row has three: names, rails and labels.
function put(stage, part, firstRow, lastRow, firstColumn, lastColumn) {
  stage.querySelector(part).style.gridArea = `${firstRow} / ${firstColumn} / ${lastRow + 1} / ${lastColumn + 1}`;
}

function place(diagram) {
  let columns = 0;
  for (const stage of diagram.querySelectorAll("[data-bar]")) {
    const [column, top, bottom] = numbers(stage.dataset.bar);
    put(stage, ".stage-post", 3 * top + 1, 3 * top + 1, 2 * column + 1, 2 * column + 2);
    put(stage, ".stage-bar", 3 * top + 2, 3 * bottom + 2, 2 * column + 1, 2 * column + 1);
    columns = Math.max(columns, column + 1);
  }
  for (const stage of diagram.querySelectorAll("[data-span]")) {
    const [row, start, end] = numbers(stage.dataset.span);
    const [left, right] = [2 * Math.min(start, end) + 2, 2 * Math.max(start, end)];
    put(stage, ".stage-line", 3 * row + 2, 3 * row + 2, left, right);
    put(stage, ".stage-section", 3 * row + 3, 3 * row + 3, left, left);
    stage.classList.toggle("turned", end < start);
  }
  // The last column holds only names, so it needs no share of the spare width.
  diagram.style.gridTemplateColumns = `${"1em minmax(min-content, 1fr) ".repeat(columns - 1)} 1em minmax(min-content, .7fr)`;
}

/** A line's own dashboard is meant for a wall, where nobody scrolls. Other pages may be long. */
function heightFor(diagram, rem) {
  if (!diagram.matches("#diagram > .dense")) return Infinity;
  const invitation = document.getElementById("invitation").offsetHeight;
  return innerHeight - (diagram.getBoundingClientRect().top + scrollY - invitation) - KEY_REM * rem;
}

function fit(diagram) {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const height = heightFor(diagram, rem);
  for (let size = Math.floor(rem); size >= LEAST_SIZE_PX; size--) {
    diagram.style.fontSize = `${size}px`;
    if (diagram.scrollWidth <= diagram.clientWidth && diagram.offsetHeight <= height) return;
  }
  // It must be scrolled anyway, so it may as well be legible.
  if (diagram.scrollWidth <= diagram.clientWidth && diagram.offsetHeight > 1.5 * height) diagram.style.fontSize = "";
}

const scrolled = new Map(); // A redraw replaces the diagram, so its place is kept by its order on the page.

function draw(diagram, index) {
  diagram.classList.toggle("network", !PHONE.matches);
  if (PHONE.matches) {
    for (const each of [diagram, ...diagram.querySelectorAll("[style]")]) each.style.cssText = "";
    return;
  }
  place(diagram);
  fit(diagram);
  diagram.scrollLeft = scrolled.get(index) ?? 0;
  diagram.onscroll = () => scrolled.set(index, diagram.scrollLeft);
}

const drawAll = () => document.querySelectorAll(".diagram").forEach(draw);

// An observer runs before the browser paints, so a redrawn diagram is never seen as a list.
new MutationObserver(drawAll).observe(document.querySelector("main"), { childList: true, subtree: true });
addEventListener("resize", drawAll);
drawAll();
