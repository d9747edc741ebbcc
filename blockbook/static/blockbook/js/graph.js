// If today's graph overflows, keep the current time in view until the reader scrolls away.
const graph = document.getElementById("graph");
let following = true;
let left;

function follow() {
  const now = graph.querySelector(".now");
  if (following && now) {
    graph.scrollLeft += now.getBoundingClientRect().x - graph.getBoundingClientRect().x - graph.clientWidth * 0.75;
    left = graph.scrollLeft;
  }
}

document.addEventListener("redrawing", () => {
  following = Math.abs(graph.scrollLeft - (left ?? graph.scrollLeft)) < 2;
});
document.addEventListener("redrawn", follow);
follow();
