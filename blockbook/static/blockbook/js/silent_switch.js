// iOS mutes synthesised sound with its silent switch, unless the page counts as playing media.
const isIos = /iPhone|iPad|Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 1;
let track;

/** Call this from a touch. Before iOS 16.4, only playing a file has the effect. */
export function playThroughSilentSwitch() {
  if ("audioSession" in navigator) navigator.audioSession.type = "playback";
  else if (isIos) {
    track ??= Object.assign(new Audio(new URL("../silence.wav", import.meta.url)), { loop: true });
    track.play().catch(() => {}); // The next touch tries again.
  }
}
