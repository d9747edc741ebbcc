// Fetches the dashboard for the route that is chosen, and keeps "now" moving while nothing is entered.
import { refresh } from "./live.js";

const IDLE_MS = 60_000;

document.getElementById("route")?.addEventListener("change", ({ target }) => {
  // The choice goes in the address, so that it survives redraws and a wall display can open on it.
  const address = new URL(location.href);
  if (target.value) address.searchParams.set("route", target.value);
  else address.searchParams.delete("route");
  history.replaceState(null, "", address);
  refresh();
});

setInterval(() => document.hidden || refresh(), IDLE_MS);
