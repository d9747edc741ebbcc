// Keeps the screen on. Browsers allow that only over HTTPS or on localhost, and only while in view.
let held = false;

async function keepAwake() {
  if (held || document.hidden || !("wakeLock" in navigator)) return;
  held = true;
  try {
    const lock = await navigator.wakeLock.request("screen");
    lock.addEventListener("release", () => (held = false));
  } catch {
    held = false; // The battery is low, or the browser wants a touch first.
  }
}

document.addEventListener("visibilitychange", keepAwake);
addEventListener("click", keepAwake, true);
keepAwake();
