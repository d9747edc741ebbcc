// The line's clock. It runs on from the server's last reading, whatever the device's clock says.
const TOLERANCE_MS = 60_000;

const face = document.getElementById("clock");
const dial = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium", timeZone: face.dataset.zone });
let reading;

function tick() {
  if (reading) face.textContent = dial.format(reading.line + performance.now() - reading.at);
}
setInterval(tick, 200);

export function setClock({ line, server }) {
  reading = { line, at: performance.now() };
  document.getElementById("device-clock").hidden = Math.abs(Date.now() - server) <= TOLERANCE_MS;
  tick();
}
