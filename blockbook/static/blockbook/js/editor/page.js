// The draft is kept in the browser, so a failed request cannot lose what was typed.
import { fieldsOf, form, partsOf, rowOf, show, showSections, showTies } from "./rows.js";
import * as shaping from "./shaping.js";

const [drawing, notice, replace, starts, saveButton] = ["drawing", "fault", "replace", "starts", "save"].map((id) => document.getElementById(id));
const DEBOUNCE_MS = 300;
let draft = shaping.firstDraft;
let unsaved = false;
let drawTimer;
let latestRequest = 0;

const partAt = (element) => partsOf(draft).find(({ key }) => key === element.closest("[data-key]").dataset.key) ?? draft;

async function request(fields) {
  const body = new FormData();
  // Signing in again, in another tab, renews the cookie but not this page.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? form.elements.csrfmiddlewaretoken.value;
  for (const [name, value] of Object.entries({ csrfmiddlewaretoken: token, ...fields })) body.append(name, value);
  try {
    const answer = await (await fetch(location.pathname, { method: "POST", body })).json();
    // An oversized request is rejected before it reaches the editor's view.
    return answer.detail ? { fault: { cause: answer.detail, key: "line", field: "" } } : answer;
  } catch {
    return { fault: { cause: form.dataset.unanswered, key: "line", field: "" } };
  }
}

function showFault(fault, { go = false } = {}) {
  document.getElementById("field-fault")?.remove();
  for (const name of ["aria-invalid", "aria-describedby"]) form.querySelector(`[${name}]`)?.removeAttribute(name);
  const row = fault && rowOf(fault.key);
  const field = row && fieldsOf(row).find((each) => each.dataset.field === fault.field);
  const home = field?.closest(".field") ?? (row === form ? null : row);
  notice.hidden = !fault || Boolean(home);
  notice.textContent = notice.hidden ? "" : fault.cause;
  if (!home) return;
  const words = Object.assign(document.createElement("p"), { id: "field-fault", className: "errorlist", role: "alert", textContent: fault.cause });
  home.append(words);
  field?.setAttribute("aria-invalid", "true");
  field?.setAttribute("aria-describedby", words.id);
  home.closest("details")?.setAttribute("open", "");
  if (go) {
    field?.focus({ preventScroll: true });
    home.scrollIntoView({ block: "center" });
  }
}

function stopDrawing() {
  clearTimeout(drawTimer);
  return ++latestRequest;
}

async function draw() {
  const thisRequest = stopDrawing();
  const answer = await request({ draft: JSON.stringify(draft) });
  if (thisRequest !== latestRequest) return;
  if (answer.drawing) drawing.innerHTML = answer.drawing;
  drawing.classList.toggle("behind", !answer.drawing);
  showFault(answer.fault);
}

function changed() {
  unsaved = true;
  stopDrawing();
  drawTimer = setTimeout(draw, DEBOUNCE_MS);
}

function press(action, part) {
  const added = shaping[action](draft, part);
  show(draft);
  if (added) fieldsOf(rowOf(added.key))[0].focus();
  changed();
}

async function save(version) {
  shaping.dropEmptyPosts(draft);
  show(draft);
  stopDrawing();
  saveButton.disabled = true;
  const answer = await request({ draft: JSON.stringify(draft), save: "", version });
  if (answer.saved) {
    unsaved = false;
    return location.assign(answer.saved);
  }
  saveButton.disabled = false;
  replace.hidden = !answer.version;
  replace.value = answer.version ?? "";
  showFault(answer.fault, { go: true });
}

function startFrom(start, keepingOwn) {
  const own = draft.values;
  draft = JSON.parse(JSON.stringify(start.draft));
  if (keepingOwn) draft.values = { ...own, name: own.name && own.name !== starts.dataset.name ? own.name : start.name };
  starts.dataset.name = start.name;
  show(draft);
  changed();
}

async function upload(input) {
  if (!input.files.length) return;
  stopDrawing();
  form.ariaBusy = "true";
  const answer = await request({ [input.dataset.upload]: input.files[0] });
  form.ariaBusy = null;
  input.value = "";
  showFault(answer.fault, { go: true });
  if (answer.fault) return;
  const select = starts.querySelector("select");
  select.replaceChildren(...answer.starts.map(({ name, about }) => new Option(`${name} (${about})`)));
  select.onchange = () => startFrom(answer.starts[select.selectedIndex], input.dataset.upload === "feed");
  select.onchange();
  starts.hidden = answer.starts.length < 2;
}

form.addEventListener("input", ({ target }) => {
  const { field, place } = target.dataset;
  if (!field) return;
  const part = partAt(target);
  if (place) part.posts[place] = target.value;
  else part.values[field] = target.type === "checkbox" ? target.checked : target.value;
  if (field === "system") shaping.fitSystem(draft, part);
  if (place || field === "system" || field === "track") {
    showSections(draft);
    fieldsOf(rowOf(part.key)).find((each) => each.dataset.field === field).focus();
  } else if (field === "name" && part.levers) showSections(draft);
  else if (field === "kind") showTies(draft);
  changed();
});

form.addEventListener("change", ({ target }) => target.dataset.upload && upload(target));

form.addEventListener("click", ({ target }) => {
  if (target.dataset.do) press(target.dataset.do, partAt(target));
});

// Enter moves to the next post. It never saves, because a live line cannot be deleted.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || !event.target.matches("input[data-field]")) return;
  event.preventDefault();
  const part = partAt(event.target);
  if (part !== draft && !part.levers) return;
  const next = draft.posts[draft.posts.indexOf(part) + 1];
  if (next) fieldsOf(rowOf(next.key))[0].focus();
  else if (part.values.name) press("addPost");
});

form.addEventListener("submit", (event) => {
  event.preventDefault();
  save(form.dataset.version);
});
replace.addEventListener("click", () => save(replace.value));
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (!draft.values.name && !form.dataset.version && /^(?!Etc).+\//.test(zone)) draft.values.timezone = zone;
show(draft);
// Whatever was typed before this script had loaded would be lost, so the form waits for it.
form.hidden = false;
form.querySelector("[autofocus]")?.focus();
draw();
