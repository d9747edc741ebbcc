import { ring } from "./bell.js";
import "./entering.js";
import { refresh } from "./live.js";

document.addEventListener("entry", ({ detail: { post, section, rings } }) => {
  const heard = document.querySelector(`.desk:not([data-post="${post}"]) [data-section="${section}"]`);
  if (heard && rings) ring(rings);
  // A refusal's words are about a state that has now gone.
  if (rings) for (const notice of document.querySelectorAll(`[data-section="${section}"] [data-notice]`)) notice.replaceChildren();
});

document.getElementById("one-go").onchange = ({ target }) => {
  document.cookie = `one_go=${target.checked ? "on" : "off"}; path=/; max-age=31536000; samesite=lax`;
  refresh();
};
