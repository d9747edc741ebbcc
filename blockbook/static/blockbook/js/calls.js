// Adds a row to the calls of a train.
const form = document.querySelector(".train-form");
const calls = form.querySelector(".calls");
const button = form.querySelector("[data-adds-call]");
const total = form.elements["calls-TOTAL_FORMS"];

function count() {
  // After a reload a browser may restore the number, but not the rows.
  total.value = calls.children.length;
  button.hidden = calls.children.length >= Number(calls.dataset.most);
}

button.addEventListener("click", () => {
  const row = form.querySelector("template").innerHTML;
  calls.insertAdjacentHTML("beforeend", row.replace(/calls-__prefix__/g, `calls-${calls.children.length}`));
  calls.lastElementChild.querySelector("select").focus();
  count();
});
count();
