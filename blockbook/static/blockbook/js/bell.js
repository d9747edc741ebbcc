// Synthesises the block bell and the alarm, so that neither needs the server.
import { playThroughSilentSwitch } from "./silent_switch.js";

const audio = new AudioContext();
const switchedOn = document.getElementById("bell");
switchedOn.checked = localStorage.bell !== "off";
switchedOn.onchange = () => (localStorage.bell = switchedOn.checked ? "on" : "off");

// Browsers keep a page silent until it has been touched.
const showAsleep = () => (document.getElementById("bell-asleep").hidden = audio.state === "running");
audio.onstatechange = showAsleep;
setTimeout(showAsleep, 500);
function wake() {
  playThroughSilentSwitch();
  return audio.resume();
}
for (const touch of ["pointerup", "touchend", "keydown"]) addEventListener(touch, wake, true);
document.addEventListener("visibilitychange", () => document.hidden || audio.resume());

function voice(type, pitch, loudness) {
  const [oscillator, volume] = [audio.createOscillator(), audio.createGain()];
  oscillator.type = type;
  oscillator.frequency.value = pitch;
  volume.gain.value = loudness;
  oscillator.connect(volume);
  return [oscillator, volume];
}

function tone(pitch, loudness, after, seconds) {
  if (audio.state !== "running") return; // Queued tones would all sound at once on resume.
  const start = audio.currentTime + after;
  const [oscillator, volume] = voice("sine", pitch, 0);
  volume.gain.setValueAtTime(loudness, start);
  volume.gain.exponentialRampToValueAtTime(0.001, start + seconds);
  volume.connect(audio.destination);
  oscillator.start(start);
  oscillator.stop(start + seconds);
}

function strike(times) {
  for (let stroke = 0; stroke < times; stroke++) {
    tone(1046, 0.35, stroke * 0.42, 1.4);
    tone(2887, 0.12, stroke * 0.42, 0.6);
  }
  const touched = "userActivation" in navigator && navigator.userActivation.hasBeenActive;
  if (touched && "vibrate" in navigator) navigator.vibrate(Array(times * 2).fill(200));
}

let strokes = 0;

/** Calls that come together, as after a drop, ring once. */
export function ring(times) {
  if (!switchedOn.checked) return;
  if (!strokes) queueMicrotask(() => (strike(strokes), (strokes = 0)));
  strokes = Math.max(strokes, times);
}

document.getElementById("bell-test")?.addEventListener("click", () => wake().then(() => strike(1)));

// The alarm sounds whether or not the bell is switched on, until somebody silences it.
const silenced = new Set(JSON.parse(sessionStorage.silenced ?? "[]"));
const alarms = () => [...document.querySelectorAll("[data-alarm]")].map((a) => location.pathname + a.dataset.alarm);
let siren = [];

/** A slow wave swings the pitch between two notes. A timer would be held back in a hidden tab. */
function startSiren() {
  const [note, volume] = voice("square", 770, 0.15);
  const [swing, depth] = voice("square", 1, 110);
  depth.connect(note.frequency);
  volume.connect(audio.destination);
  siren = [note, swing];
  for (const oscillator of siren) oscillator.start(0);
}

function sound() {
  const sounding = alarms().some((alarm) => !silenced.has(alarm));
  document.body.toggleAttribute("data-sounding", sounding);
  if (!sounding) for (const oscillator of siren.splice(0)) oscillator.stop(0);
  else if (!siren.length) startSiren();
}
for (const change of ["redrawn", "alarms"]) document.addEventListener(change, sound);
sound();

export function silence() {
  for (const alarm of alarms()) silenced.add(alarm);
  sound();
  sessionStorage.silenced = JSON.stringify([...silenced]);
}
addEventListener("click", ({ target }) => target.closest("[data-silence]") && silence());
addEventListener("keydown", ({ key }) => key === "Escape" && silence());
