// Synthesises the horn and whistle codes. The regulation gives no pitch or length.
import { playThroughSilentSwitch } from "./silent_switch.js";

const VOICES = {
  horn: ["sawtooth", [370]],
  whistle: ["triangle", [587, 740, 880]],
  mouth_whistle: ["sine", [2300, 2340]],
  buzzer: ["square", [180]],
};
const SECONDS = { "-": 1.1, ".": 0.2, " ": 1.8 };
const GAP = 0.2;
let audio, stopPlaying;

function play(button) {
  const { sound, instrument, repeated } = button.dataset;
  const [type, pitches] = VOICES[instrument];
  playThroughSilentSwitch();
  audio ??= new AudioContext();
  audio.resume();
  const envelope = audio.createGain();
  envelope.gain.value = 0;
  envelope.connect(audio.destination);
  let at = audio.currentTime + 0.05;
  const times = repeated === undefined ? 1 : sound === "." ? 7 : 4;
  for (const tone of sound.repeat(times).trim()) {
    if (tone !== " ") {
      envelope.gain.setTargetAtTime(0.2 / pitches.length, at, 0.01);
      envelope.gain.setTargetAtTime(0, at + SECONDS[tone], 0.015);
    }
    at += SECONDS[tone] + (tone === " " ? 0 : GAP);
  }
  const voices = pitches.map(() => audio.createOscillator());
  for (const [index, voice] of voices.entries()) {
    voice.type = type;
    voice.frequency.value = pitches[index];
    voice.connect(envelope);
    voice.start();
    voice.stop(at);
  }
  button.toggleAttribute("data-playing", true);
  stopPlaying = voices[0].onended = () => {
    voices[0].onended = stopPlaying = null;
    envelope.disconnect();
    button.removeAttribute("data-playing");
  };
}

// Only one code plays at a time, since two together would sound like a third.
addEventListener("click", ({ target }) => {
  const button = target.closest("[data-sound]");
  if (!button) return;
  const wasPlaying = button.hasAttribute("data-playing");
  stopPlaying?.();
  if (!wasPlaying) play(button);
});
