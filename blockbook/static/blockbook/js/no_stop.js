// Says that traffic is not stopped, when Alt+S is pressed on a page that cannot stop it.
export const noStop = document.getElementById("no-stop");
export const isStopKey = ({ altKey, ctrlKey, code }) => altKey && !ctrlKey && code === "KeyS";

// On a page that can, stop.js takes the key first. On a Mac, the same keys type ß.
addEventListener("keydown", (event) => {
  if (isStopKey(event) && !event.target.matches("input, textarea")) noStop.hidden = false;
});
noStop.querySelector("button").addEventListener("click", () => (noStop.hidden = true));
