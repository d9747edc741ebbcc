// The filter of the next trains. The choice is kept for each post, through redraws and reloads.
import { follow } from "./keys.js";

const keyOf = (board) => `neighbour ${document.body.dataset.stream} ${board.id}`;

function filter() {
  for (const board of document.querySelectorAll(".next-trains")) {
    const buttons = [...board.querySelectorAll("[name=neighbour]")];
    const kept = sessionStorage.getItem(keyOf(board));
    const chosen = buttons.some((button) => button.value === kept) ? kept : "";
    for (const button of buttons) button.ariaPressed = button.value === chosen;
    for (const row of board.querySelectorAll("[data-neighbours]")) {
      row.hidden = chosen !== "" && !row.dataset.neighbours.split(" ").includes(chosen);
    }
  }
}

addEventListener("click", ({ target }) => {
  if (!target.matches(".next-trains [name=neighbour]")) return;
  sessionStorage.setItem(keyOf(target.closest(".next-trains")), target.value);
  filter();
  // Enter goes back to the step that is due, unless the keyboard is what brought the focus here.
  if (target.matches(":focus-visible")) return;
  target.blur();
  follow();
});
document.addEventListener("redrawn", filter);
filter();
