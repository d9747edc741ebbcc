// Synthesises the block bell and the alarm, so that there is no audio file to fetch.
const audio = new AudioContext();
const switchedOn = document.getElementById("bell");
switchedOn.checked = localStorage.bell !== "off";
switchedOn.onchange = () => (localStorage.bell = switchedOn.checked ? "on" : "off");

// Browsers keep a page silent until it has been touched.
const showAsleep = () => (document.getElementById("bell-asleep").hidden = audio.state === "running");
audio.onstatechange = showAsleep;
setTimeout(showAsleep, 500);
for (const touch of ["pointerup", "keydown"]) addEventListener(touch, () => audio.resume(), true);

function tone(type, pitch, loudness, after, seconds) {
  if (audio.state !== "running") return; // Queued tones would all sound at once on resume.
  const start = audio.currentTime + after;
  const voice = new OscillatorNode(audio, { type, frequency: pitch });
  const fade = new GainNode(audio, { gain: 0 });
  fade.gain.setValueAtTime(loudness, start).exponentialRampToValueAtTime(0.001, start + seconds);
  voice.connect(fade).connect(audio.destination);
  voice.start(start);
  voice.stop(start + seconds);
}

export function ring(times) {
  if (!switchedOn.checked) return;
  for (let stroke = 0; stroke < times; stroke++) {
    tone("sine", 1046, 0.35, stroke * 0.42, 1.4);
    tone("sine", 2887, 0.12, stroke * 0.42, 0.6);
  }
  if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(Array(times * 2).fill(200));
}

// The alarm sounds whether or not the bell is switched on, until somebody silences it.
const silenced = new Set(JSON.parse(sessionStorage.silenced ?? "[]"));
const alarms = () => [...document.querySelectorAll("[data-alarm]")].map((a) => location.pathname + a.dataset.alarm);

function sound() {
  const sounding = alarms().some((alarm) => !silenced.has(alarm));
  document.body.toggleAttribute("data-sounding", sounding);
  if (sounding) [880, 660].forEach((pitch, index) => tone("square", pitch, 0.25, index * 0.5, 0.9));
}
setInterval(sound, 1000);

export function silence() {
  for (const alarm of alarms()) silenced.add(alarm);
  sessionStorage.silenced = JSON.stringify([...silenced]);
  sound();
}
addEventListener("click", ({ target }) => target.closest("[data-silence]") && silence());
addEventListener("keydown", ({ key }) => key === "Escape" && silence());
