// The file stays in the browser, and goes with each request until the line is created.
const [form, input, fileName, choices, outcome, notice, saveButton] = ["from-file", "file", "file-name", "choices", "outcome", "fault", "save"].map((id) => document.getElementById(id));
const DEBOUNCE_MS = 600;
let file;
let timer;
let latestRequest = 0;
let saving = false;

async function request(more) {
  const body = new FormData(form);
  // Signing in again, in another tab, renews the cookie but not this page.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  if (token) body.set("csrfmiddlewaretoken", token);
  for (const [name, value] of Object.entries({ file, ...more })) body.append(name, value);
  try {
    const answer = await (await fetch(location.pathname, { method: "POST", body })).json();
    // An oversized request is rejected before it reaches the view.
    return answer.detail ? { faults: [answer.detail] } : answer;
  } catch {
    return { faults: [form.dataset.unanswered] };
  }
}

// A setting is shown only under a block system that has it.
function showOptions() {
  for (const box of choices.querySelectorAll("[data-systems]")) {
    box.closest(".field").hidden = !box.dataset.systems.split(" ").includes(choices.querySelector("[name=system]").value);
  }
}

async function send(more = {}) {
  clearTimeout(timer);
  const thisRequest = ++latestRequest;
  const answer = await request(more);
  if (thisRequest !== latestRequest) return;
  if (answer.saved) return location.assign(answer.saved);
  saving = false;
  form.removeAttribute("aria-busy");
  if (answer.choices) choices.innerHTML = answer.choices;
  showOptions();
  if (answer.outcome) outcome.innerHTML = answer.outcome;
  outcome.hidden = !outcome.firstElementChild;
  outcome.classList.toggle("behind", !answer.outcome);
  notice.replaceChildren(...answer.faults.map((textContent) => Object.assign(document.createElement("div"), { textContent })));
  notice.hidden = !answer.faults.length;
  saveButton.disabled = !choices.firstElementChild;
}

function changed() {
  if (saving) return;
  clearTimeout(timer);
  latestRequest++;
  outcome.classList.add("behind");
  timer = setTimeout(send, DEBOUNCE_MS);
}

input.addEventListener("change", () => {
  if (!input.files.length || saving) return;
  file = input.files[0];
  // Emptying the field lets the same file be chosen again, after it was mended.
  input.value = "";
  fileName.textContent = file.name;
  choices.replaceChildren();
  outcome.replaceChildren();
  saveButton.disabled = true;
  form.setAttribute("aria-busy", "true");
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  send({ zone: /^(?!Etc).+\//.test(zone) ? zone : "" });
});

choices.addEventListener("change", showOptions);
choices.addEventListener("change", changed);
choices.addEventListener("click", ({ target }) => {
  if (!target.dataset.tick) return;
  for (const box of choices.querySelectorAll("[name=desk]:enabled")) box.checked = box.matches(target.dataset.tick);
  changed();
});

// Enter never saves, because a live line cannot be deleted.
form.addEventListener("submit", (event) => event.preventDefault());
saveButton.addEventListener("click", () => {
  saving = saveButton.disabled = true;
  form.setAttribute("aria-busy", "true");
  send({ save: "" });
});

// On a slow network a file may have been chosen before this script had loaded.
input.dispatchEvent(new Event("change"));
