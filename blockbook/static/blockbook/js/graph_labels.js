// Shows as many of the graph's times and train numbers as are wholly in view and clear of each other.
const PADDING_PX = 2;
const sizes = new WeakMap();

const collide = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** `from` and `to` are the edges of the view, in pixels from the sheet's left edge. */
export function arrangeLabels(sheet, from, to) {
  const { width, height } = sheet.getBoundingClientRect();
  const font = getComputedStyle(sheet).fontSize;
  const times = [...sheet.querySelectorAll(".hour:not(.minutes)"), ...sheet.querySelectorAll(".close .minutes")];
  const numbers = [...sheet.querySelectorAll(".number")];

  // Everything is measured before anything is changed, so that the browser lays the sheet out once.
  const timeBoxes = times.map((time) => time.getBBox());
  for (const number of numbers) {
    if (sizes.get(number)?.font === font) continue;
    const box = number.getBBox();
    const spots = number.dataset.spots.trim().split(" ").map((spot) => spot.split(",").map(Number));
    sizes.set(number, { font, spots, across: box.width / 2 + PADDING_PX, down: box.height / 2 });
  }

  const taken = [];
  function claim(box) {
    const free = box.left >= from && box.right <= to && box.top >= 0 && box.bottom <= height && !taken.some((other) => collide(box, other));
    if (free) taken.push(box);
    return free;
  }

  times.forEach((time, index) => {
    const box = timeBoxes[index];
    const shown = claim({ left: box.x, right: box.x + box.width + 2 * PADDING_PX, top: Math.max(0, box.y), bottom: box.y + box.height });
    time.classList.toggle("crowded", !shown);
  });
  for (const number of numbers) {
    const { spots, across, down } = sizes.get(number);
    const shown = spots.some(([share, y, dy]) => {
      const x = (share * width) / 100;
      if (x < from || x > to) return false;
      const centre = Math.max(from + across + 1, Math.min(x, to - across - 1));
      const middle = (y * height) / 100 + dy;
      if (!claim({ left: centre - across, right: centre + across, top: middle - down, bottom: middle + down })) return false;
      number.setAttribute("x", `${(centre / width) * 100}%`);
      number.setAttribute("y", `${y}%`);
      number.setAttribute("dy", dy);
      return true;
    });
    number.classList.toggle("crowded", !shown);
  }
}
