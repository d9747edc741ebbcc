// Runs the line's clock on from the server's last reading, ignoring the device's clock.
const TOLERANCE_MS = 60_000;
const JITTER_MS = 500; // A reading that was this long on its way does not make the face step back.

const face = document.getElementById("clock");
const timeFormat = new Intl.DateTimeFormat("en-GB", {
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  timeZone: face.dataset.zone,
});
// This element holds the offset, in seconds, that an instructor gave this post's clock.
const error = document.getElementById("clock-error");
const [rateSign, pausedSign] = face.parentElement.querySelectorAll("[data-rate], [data-paused]");
let reading;

const timeBy = ({ line, at, rate, least }) => Math.max(least, line + Math.max(0, performance.now() - at) * rate);

function tick() {
  if (!reading) return;
  const shown = timeFormat.format(timeBy(reading) + error.textContent * 1000);
  if (shown !== face.textContent) face.textContent = shown;
}
setInterval(tick, 80); // Up to ×12 this shows every second. Beyond that, nobody could read them.

/** A clock that is ahead of the hall's stands still for `stands` milliseconds. */
export function setClock({ line, server, rate, paused, stands = 0 }) {
  const shown = reading ? timeBy(reading) : line;
  const least = !paused && shown - line < JITTER_MS * rate ? shown : line;
  reading = { line, least, at: performance.now() + stands, rate: paused ? 0 : rate };
  rateSign.textContent = `×${rate.toLocaleString(document.documentElement.lang, { maximumFractionDigits: 1 })}`;
  rateSign.hidden = rate === 1;
  pausedSign.hidden = !paused;
  face.parentElement.classList.toggle("paused", paused);
  document.getElementById("device-clock").hidden = Math.abs(Date.now() - server) <= TOLERANCE_MS;
  tick();
}
