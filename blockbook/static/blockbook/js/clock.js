// Runs the line's clock on from the server's last reading, ignoring the device's clock.
const TOLERANCE_MS = 60_000;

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

function tick() {
  if (!reading) return;
  const run = (performance.now() - reading.at) * reading.rate;
  const shown = timeFormat.format(reading.line + run + error.textContent * 1000);
  if (shown !== face.textContent) face.textContent = shown;
}
setInterval(tick, 80); // At 12× speed, a second lasts 83 ms.

export function setClock({ line, server, rate, paused }) {
  reading = { line, at: performance.now(), rate: paused ? 0 : rate };
  rateSign.textContent = `×${rate.toLocaleString(document.documentElement.lang, { maximumFractionDigits: 1 })}`;
  rateSign.hidden = rate === 1;
  pausedSign.hidden = !paused;
  document.getElementById("device-clock").hidden = Math.abs(Date.now() - server) <= TOLERANCE_MS;
  tick();
}
