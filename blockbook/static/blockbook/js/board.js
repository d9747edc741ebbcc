// Filters the next trains. Each post's choice survives redraws and reloads.
import { follow } from "./keys.js";

const keyOf = (board) => `neighbour ${document.body.dataset.stream} ${board.id}`;

function filter() {
  for (const board of document.querySelectorAll(".next-trains")) {
    const buttons = [...board.querySelectorAll("[name=neighbour]")];
    const kept = sessionStorage.getItem(keyOf(board));
    const chosen = buttons.some((button) => button.value === kept) ? kept : "";
    for (const button of buttons) button.setAttribute("aria-pressed", button.value === chosen);
    for (const row of board.querySelectorAll("[data-neighbours]")) {
      row.hidden = chosen !== "" && !row.dataset.neighbours.split(" ").includes(chosen);
    }
  }
}

addEventListener("click", ({ target, detail }) => {
  if (!target.matches(".next-trains [name=neighbour]")) return;
  sessionStorage.setItem(keyOf(target.closest(".next-trains")), target.value);
  filter();
  // After a pointer click, move the focus back so that Enter takes the step that is due.
  if (!detail) return;
  target.blur();
  follow();
});
document.addEventListener("redrawn", filter);
filter();
