// On a screen too narrow for today's graph, its latest hours stay in view until the reader scrolls back.
const graph = document.getElementById("graph");
let following = true;

function follow() {
  if (following && graph.querySelector(".now")) graph.scrollLeft = graph.scrollWidth;
}

document.addEventListener("redrawing", () => {
  following = graph.scrollWidth - graph.clientWidth - graph.scrollLeft < 2;
});
document.addEventListener("redrawn", follow);
follow();
