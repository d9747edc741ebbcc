// Turns the wheel, a drag and a pinch into moves of the graph. One finger scrolls it as it does any page.
const DRAG_PX = 4;

/** `zoomAt` takes the factor by which to magnify, and the x on the screen that stays in place. */
export function listenForGestures(graph, zoomAt) {
  // The plain wheel must still scroll the page, which a tall graph fills. A touchpad's pinch sets ctrlKey.
  graph.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    zoomAt(Math.exp(-Math.max(-40, Math.min(pixels, 40)) / 150), event.clientX);
  }, { passive: false });

  let held = null;
  let dragged = false;
  graph.addEventListener("pointerdown", (event) => {
    // A press on the scroll bar has the graph itself as its target.
    held = event.pointerType === "mouse" && event.button === 0 && event.target !== graph ? event.clientX : null;
    dragged = false;
  });
  graph.addEventListener("pointermove", (event) => {
    if (held === null || !event.buttons || (!dragged && Math.abs(event.clientX - held) < DRAG_PX)) return;
    // Once captured, the release is no click on the point where the drag began.
    graph.setPointerCapture(event.pointerId);
    graph.classList.add("dragged");
    dragged = true;
    graph.scrollLeft -= event.clientX - held;
    held = event.clientX;
  });
  for (const end of ["pointerup", "pointercancel"]) {
    addEventListener(end, () => {
      held = null;
      graph.classList.remove("dragged");
    });
  }
  graph.addEventListener("dragstart", (event) => event.preventDefault());

  const apart = ([one, two]) => Math.hypot(one.clientX - two.clientX, one.clientY - two.clientY) || 1;
  graph.addEventListener("touchstart", ({ touches, target }) => {
    if (touches.length !== 2) return;
    let before = apart(touches);
    function pinch(event) {
      if (event.touches.length !== 2) return;
      if (event.cancelable) event.preventDefault();
      zoomAt(apart(event.touches) / before, (event.touches[0].clientX + event.touches[1].clientX) / 2);
      before = apart(event.touches);
    }
    // A touch stays with its first target, even after a redraw has taken that off the page.
    target.addEventListener("touchmove", pinch, { passive: false });
    for (const end of ["touchend", "touchcancel"]) {
      target.addEventListener(end, () => target.removeEventListener("touchmove", pinch), { once: true });
    }
  }, { passive: true });
}
